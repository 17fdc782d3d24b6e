"""A key for caching what follows from some parts of a scenario."""

from typing import Any

from holdshort.scenario.parts import are_equal
from holdshort.scenario.scenario import Scenario


class Same:
    """Stands for `scenario`, and equals any other whose `parts` do. They may be tables, or tuples of them."""

    def __init__(self, scenario: Scenario, *parts: Any) -> None:
        self.scenario, self.parts = scenario, parts

    def __hash__(self) -> int:
        return len(self.parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and are_equal(self.parts, other.parts)
