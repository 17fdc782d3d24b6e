"""What the schedule would overload with a front where it is being dragged. No page is run for it."""

import json
from functools import lru_cache
from typing import Any

from holdshort import Front, Plan
from holdshort.instance import Instance, with_front_moved
from holdshort_dashboard.map.views import load_blob
from holdshort_dashboard.server.assets import Answerer


def dragged(front: Front, change: dict) -> dict[str, Any]:
    """The front's fields for the `points`, `heading` and `speed` that the map gives."""
    shape = {"line" if front.line else "area": change["points"]}
    return shape | {"heading_deg": change["heading"], "speed_kt": change["speed"]}


@lru_cache(maxsize=2)
def previewer(instance: Instance, outcome: int) -> Answerer:
    def answer(question: bytes) -> bytes:
        change = json.loads(question)
        front = instance.scenario.fronts[change["index"]]
        front = front.replace(**dragged(front, change))
        return load_blob(Plan.scheduled(with_front_moved(instance, change["index"], front)), outcome).content

    return Answerer(answer)
