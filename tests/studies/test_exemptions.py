import pytest

from holdshort import InputError
from holdshort.studies.exemptions import exempt_flights, without_exemptions
from tests.support.plans import by_hand
from tests.support.tiny import at

# Neighbouring airports are 92 nm apart.
DAY = by_hand(
    [("A1", "", "AAA", "BBB", 0, 2), ("A2", "", "AAA", "CCC", 3, 6), ("A3", "", "BBB", "CCC", 1, 3)]
)


def exempt(scenario):
    return scenario.flights["flight"][scenario.flights["exempt"]].tolist()


def test_each_rule():
    assert exempt(exempt_flights(DAY, leaving_before=at(3))) == ["A1", "A3"]
    assert exempt(exempt_flights(DAY, beyond_nm=100)) == ["A2"]
    assert exempt(exempt_flights(DAY, beyond_nm=90, destinations=["CCC"])) == ["A2", "A3"]
    assert exempt(DAY) == []


def test_exemptions_add_up_until_lifted():
    both = exempt_flights(exempt_flights(DAY, names=["A1"]), beyond_nm=100)
    assert exempt(both) == ["A1", "A2"]
    assert exempt(without_exemptions(both, ["A2"])) == ["A1"]
    assert exempt(without_exemptions(both)) == []


def test_unknown_names_are_refused():
    with pytest.raises(InputError, match=r'no airport "CCD"\. Did you mean "CCC"'):
        exempt_flights(DAY, beyond_nm=0, destinations=["CCD"])
    with pytest.raises(InputError, match='no flight "Z9"'):
        exempt_flights(DAY, names=["Z9"])
