import pandas as pd
import pytest

import holdshort
from holdshort import Branch, Envelope, Front, InputError, Scenario, load
from holdshort.scenario import Sector
from tests.support.files import FLIGHTS, scenario_folder

NOON, ONE = "2026-07-18T12:00Z", "2026-07-18T13:00Z"
LINKS = pd.DataFrame({"from": ["AAA", "BBB"], "to": ["BBB", "AAA"], "sector": "S", "minutes": 20})
SQUARE = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return load(scenario_folder(tmp_path_factory.mktemp("clean")))


def rows(kind="arrivals", id="BBB", value=5, **others):
    return pd.DataFrame([{"kind": kind, "id": id, "from": NOON, "until": ONE, "value": value, **others}])


def branch(name, probability=1.0, parent=None, start=NOON):
    return Branch(name=name, probability=probability, parent=parent, start=start)


def test_tables_made_in_python_get_every_column_in_its_type():
    flights = pd.DataFrame(
        {"flight": [7], "carrier": " X ", "origin": "a", "destination": "B", "departure": NOON, "gate": "C1"}
    ).assign(arrival=pd.Timestamp("2026-07-18 13:00"))
    airports = pd.DataFrame({"lat": [0, 1], "lon": 0}, pd.Index(["A", "B"], name="airport"))
    row = Scenario(start=NOON, flights=flights, airports=airports).flights.iloc[0]
    assert row[["flight", "carrier", "origin", "tail", "exempt", "gate"]].tolist() == [
        "7",
        "X",
        "A",
        "",
        False,
        "C1",
    ]
    assert row["arrival"] == pd.Timestamp(ONE) and pd.isna(row["air_cost"])
    assert "tail" not in flights and flights["origin"][0] == "a"


def test_all_faults_come_in_one_list_with_the_rows_as_the_file_numbers_them(tmp_path):
    flights = "Title\n\n" + FLIGHTS.replace("NA,AAA,BBB", "NA,AAA,BBX").replace("1200.25", "-3").replace(
        "É3", "NA2"
    )
    with pytest.raises(InputError) as error:
        load(scenario_folder(tmp_path, flights_csv=flights))
    assert sorted(error.value.problems) == [
        'flights.csv, row 4: destination "BBX" is not in airports.csv. Did you mean "BBB"?',
        'flights.csv, row 5: ground_cost "-3" is negative.',
        'flights.csv, row 6: flight "NA2" is already in row 5.',
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"start": ONE}, "is before the scenario's start"),
        ({"period_minutes": 2.5}, "must be a whole number"),
        ({"capacity": rows(id="BBC")}, 'id "BBC" is not in airports.csv. Did you mean "BBB"'),
        ({"capacity": rows(kind="runway")}, "is not one of sector"),
        ({"capacity": rows(id="AAA", value="50%")}, "unlimited, so 50% of it has no meaning"),
        ({"capacity": rows(value=-1)}, "must be a number, 0 or more"),
        ({"capacity": rows(value=float("inf"))}, "must be a number, 0 or more"),
        ({"capacity": rows(until="2026-07-18T11:00Z")}, "until is before from"),
        ({"capacity": rows(branch="storm")}, "is not a branch"),
        ({"capacity": rows("sector", "S")}, "is not a sector"),
        ({"capacity": rows("links", "AAA>BBB")}, "no link"),
        ({"links": LINKS, "capacity": rows("links", "AAA>BBB AAA>BBC")}, 'no link "AAA>BBC". Did you mean'),
        ({"links": LINKS, "capacity": rows("links", "AAA>BBB", "10%")}, "unlimited"),
        ({"links": LINKS.assign(max_minutes=10)}, "max_minutes 10 is less than minutes 20"),
        ({"envelopes": [Envelope(airport="CCC", rate=1)]}, "envelope 1"),
        ({"branches": [branch("a", 0.5), branch("b", 0.4)]}, "sum to 1, not 0.9"),
        ({"branches": [branch("a", 0.5), branch("b", 0.5, start=ONE)]}, "share the same from"),
        ({"branches": [branch("a", start=ONE), branch("b", parent="a")]}, "before that of its parent"),
        ({"branches": [branch("a", parent="b"), branch("b", parent="a")]}, "descends from itself"),
        ({"branches": [branch("a", 0.5), branch("a", 0.5)]}, "2 branches are called"),
        ({"branches": [branch("storm"), branch("b", parent="strom")]}, 'Did you mean "storm"'),
        ({"fronts": [Front(line=[(0, 0), (1, 1)], start=NOON, until=ONE, branch="x")]}, "no branch"),
        ({"sectors": [Sector("S", None)]}, "has no polygon"),
        ({"sectors": [Sector("S", SQUARE), Sector("S", SQUARE)]}, "2 sectors are called"),
        ({"sectors": [Sector("S", SQUARE, -1)]}, "must be a number, 0 or more"),
        ({"sectors": [Sector("S", {"type": "Point", "coordinates": [0, 0]})]}, "must be a Polygon"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_refused(clean, change, cause):
    with pytest.raises(InputError, match=cause):
        clean.replace(**change)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("arrival", NOON, "is before departure"),
        ("routes", "P Q", "has no network"),
        ("carrier", None, "carrier is empty"),
        ("air_cost", float("inf"), "is above"),
        ("exempt", "perhaps", "neither true nor false"),
        ("arrival", "2030-01-01", "at most 20,000 periods"),
    ],
)
def test_a_bad_column_of_flights_is_refused(clean, column, value, cause):
    with pytest.raises(InputError, match=cause):
        clean.replace(flights=clean.flights.assign(**{column: value}))


def test_an_edit_of_one_table_is_checked_against_the_others(clean):
    with pytest.raises(InputError, match=r"capacity\.csv, row 2: .* is unlimited"):
        clean.replace(airports=clean.airports.drop(columns="arrival_rate"))
    with pytest.raises(InputError, match=r"flights\.csv, row 2: origin"):
        clean.replace(airports=clean.airports[1:])


def test_what_the_contract_allows_is_accepted(clean):
    edited = clean.replace(
        links=LINKS,
        capacity=pd.concat([rows("sector", "S", "0%"), rows("Links", "aaa > bbb", 2.5)]),
        flights=clean.flights.assign(arrival=clean.flights["departure"]),
    )
    assert edited.capacity[["kind", "id", "value"]].to_numpy().tolist() == [
        ["sector", "S", "0%"],
        ["links", "AAA>BBB", "2.5"],
    ]


def test_an_edit_shares_the_tables_that_it_cannot_affect(clean):
    edited = clean.replace(capacity=rows())
    assert vars(edited)["flights"] is vars(clean)["flights"] and clean.capacity["value"].tolist() == ["50%"]


def test_editing_a_table_or_a_shape_in_place_changes_nothing_and_does_not_show():
    day = holdshort.load("southwest")
    plan = holdshort.solve(day, "rbs").plan
    rates, corner = day.airports["arrival_rate"].tolist(), day.sectors[0].geometry["coordinates"][0][0]

    with pytest.warns(pd.errors.ChainedAssignmentError):
        day.airports["arrival_rate"] = 1000
    airports, flights = day.airports, plan.flights
    airports.loc[:, "arrival_rate"] = 1
    flights["cost"] = 0
    day.sectors[0].geometry["coordinates"][0][0] = [0, 0]

    assert day.airports["arrival_rate"].tolist() == pytest.approx(rates, nan_ok=True)
    assert day.sectors[0].geometry["coordinates"][0][0] == corner
    assert plan.flights["cost"].sum() == pytest.approx(plan.cost)
    assert holdshort.solve(day.replace(airports=airports), "rbs").cost > plan.cost
