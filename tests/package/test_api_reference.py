"""Every public name has a whole docstring, and the API reference is what those docstrings give."""

import pkgutil

import pytest

from scripts.api_reference import PAGE, faults, page, public_names

NAMES = [f"{module}:{name}" for module, names in public_names().items() for name in names]


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_describes_itself_its_parameters_and_its_result(name):
    assert list(faults(pkgutil.resolve_name(name))) == []


def test_what_a_docstring_lacks_is_found():
    def bare(day) -> int: ...

    def outdated(day, gap, seed) -> None:
        """Plan a day.

        Parameters
        ----------
        day, limit
            What to plan, and for how long.
        gap
        """

    assert list(faults(bare)) == ["no summary", "day is not described", "the result is not described"]
    assert list(faults(outdated)) == [
        "gap is not described",
        "seed is not described",
        "limit is no parameter",
    ]


def test_the_page_is_up_to_date():
    is_current = PAGE.read_text("utf-8") == page()
    assert is_current, "Run: python scripts/api_reference.py"
