"""Which format a scenario's files are written in.

A scenario is written in the lowest format that holds it. So one that uses nothing new still opens in an
earlier release, and that release refuses any other, where it would have ignored a key in silence.
"""

from collections.abc import Sequence

from holdshort.scenario import Equity, Initiative, Scenario, Wind

NEWEST_SCENARIO_FORMAT = 3
NEWEST_INITIATIVES_FORMAT = 2
_INITIATIVES_FORMAT_2_KEYS = ("carriers", "contiguous_us_only", "skip_if_unflyable")


def initiatives_format(initiatives: Sequence[Initiative]) -> int:
    is_newer = any(getattr(one, key, None) for one in initiatives for key in _INITIATIVES_FORMAT_2_KEYS)
    return 2 if is_newer else 1


def scenario_format(scenario: Scenario) -> int:
    if initiatives_format(scenario.initiatives) > 1:
        return 3
    beyond_format_1: list[bool] = [
        scenario.equity != Equity(),
        scenario.reserve.share > 0,
        bool((scenario.capacity["kind"] == "envelope").any()),
        scenario.has_heights,
        not scenario.limits.detours,
        scenario.wind != Wind(),
        bool(scenario.airspace),
        bool(scenario.initiatives),
    ]
    return 2 if any(beyond_format_1) else 1
