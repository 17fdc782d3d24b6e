"""Each sample's name and its generator."""

from collections.abc import Callable

from holdshort.samples import southwest
from holdshort.samples.dallas import dallas
from holdshort.samples.national import national
from holdshort.samples.northeast import northeast
from holdshort.scenario import Scenario

SAMPLES: dict[str, Callable[[], Scenario]] = {
    "southwest": southwest.southwest,
    "southwest-1": southwest.random_weather,
    "southwest-2": southwest.slow_weather,
    "southwest-3": southwest.fast_weather,
    "northeast": northeast,
    "national": national,
    "dallas": dallas,
}
