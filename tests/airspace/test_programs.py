"""Programs do what their names say to the traffic, and can be listed, edited and removed."""

import pandas as pd
import pytest

import holdshort
from holdshort.airspace.limits import adding as programs
from holdshort.airspace.limits.editing import edit_program, list_programs, remove_program
from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.scenario import Branch, Front
from tests.support.maps import at, chessboard, day, positions

ENDS = {"WWW": (-99.5, 39.2), "EEE": (-90.5, 38.9)}
LINE = [(-95.3, 35), (-95.3, 43)]
AREA = [(-96.7, 35), (-93.3, 35), (-93.3, 43), (-96.7, 43)]


@pytest.fixture(scope="module")
def busy():
    """Twelve flights an hour each way."""
    return day(ENDS, departures=range(0, 60, 5), rate=48, sectors=chessboard(capacity=10))


def capacity(scenario, kind, name):
    resources = instance_of(scenario).resources
    return resources.capacity[0, resources.number[kind, name]]


def planned(scenario):
    return holdshort.solve(scenario, "rbs").plan


def test_capacity_is_cut_or_raised_within_the_window(busy):
    changed = programs.change_capacity(busy, "sector", ["S11", "S12"], at(10), at(20), "150%")
    changed = programs.change_capacity(changed, "airport", "EEE", at(5), at(15), 12)
    assert capacity(changed, "sector", "S12")[:5].tolist() == [10, 10, 15, 15, 10]
    for kind in ("arrivals", "departures"):
        assert capacity(changed, kind, "EEE")[:4].tolist() == [4, 1, 1, 4]
    assert busy.capacity.empty


def test_a_ground_delay_program_spaces_landings_and_a_ground_stop_holds_them(busy):
    flights = planned(programs.ground_delay_program(busy, "EEE", at(0), at(600), 6)).flights
    assert flights.query("destination == 'EEE'")["landing"].sort_values().diff().min() == pd.Timedelta(
        "10min"
    )
    flights = planned(programs.ground_stop(busy, "EEE", at(0), at(150))).flights
    assert flights.query("destination == 'EEE'")["landing"].min() == at(150)
    assert flights.query("destination == 'WWW'")["delay_minutes"].max() == 0


def test_an_envelope_replaces_only_the_one_with_its_weights(busy):
    scenario = programs.runway_envelope(busy, "EEE", 60)
    scenario = programs.runway_envelope(scenario, "EEE", 100, arrivals=2)
    scenario = programs.runway_envelope(scenario, "EEE", 40)
    assert sorted((e.arrivals, e.rate) for e in scenario.envelopes) == [(1, 40), (2, 100)]


def test_miles_in_trail_spaces_the_flow_past_a_waypoint(busy):
    waypoint = planned(busy).trajectories.query("flight == 'WWWEEE0'")["to"].iloc[1]
    legs = planned(programs.miles_in_trail(busy, waypoint, at(0), at(600), 150, heading_deg=90)).trajectories
    passing = legs[(legs["from"] == waypoint) & legs["flight"].str.startswith("WWW")]["enter"].sort_values()
    assert len(passing) == 12 and (passing.diff().dropna() == pd.Timedelta("20min")).all()


@pytest.mark.parametrize("drawn", [{"line": LINE}, {"area": AREA}], ids=["line", "area"])
def test_a_flow_program_counts_each_flight_once(busy, drawn):
    scenario = programs.airspace_flow_program(busy, at(0), at(600), 6, **drawn)
    (program,) = list_programs(scenario)
    legs = planned(scenario).trajectories
    counted = legs[(legs["from"] + ">" + legs["to"]).isin(program.ids[0].split())]
    assert sorted(counted["flight"]) == sorted(busy.flights["flight"])
    assert counted["enter"].sort_values().diff().min() == pd.Timedelta("10min")


def test_a_flow_program_with_a_heading_leaves_the_other_flow_alone(busy):
    scenario = programs.airspace_flow_program(busy, at(0), at(600), 4, line=LINE, heading_deg=270)
    delay = planned(scenario).flights.groupby("destination")["delay_minutes"].sum()
    assert delay["EEE"] == 0 < delay["WWW"]
    where = positions(holdshort.flatten(scenario))
    for link in scenario.capacity["id"].iloc[0].split():
        source, target = link.split(">")
        assert where[source][0] > LINE[0][0] >= where[target][0]


def test_programs_are_listed_edited_and_removed_as_items_and_survive_a_save(busy, tmp_path):
    scenario = programs.change_capacity(busy, "airport", ["EEE", "WWW"], at(0), at(60), "50%")
    scenario = programs.airspace_flow_program(scenario, at(0), at(60), 6, line=LINE)
    for start in (0, 100):
        scenario = programs.ground_stop(scenario, "EEE", at(start), at(start + 30))
    holdshort.save(programs.runway_envelope(scenario, "EEE", 60), tmp_path / "saved")
    scenario = holdshort.load(tmp_path / "saved")
    cut, flow, stop, second_stop, envelope = list_programs(scenario)
    assert (cut.kind, cut.ids, cut.value, len(cut.rows), cut.shape) == (
        "airport",
        ("EEE", "WWW"),
        "50%",
        4,
        None,
    )
    assert flow.shape == {"line": [list(point) for point in LINE]}
    assert (stop.name, second_stop.name) == ("Ground stop, EEE", "Ground stop, EEE (2)")

    edited = edit_program(scenario, cut.name, until=at(90), value=24, note="Snow")
    edited = remove_program(edit_program(edited, envelope.name, value="72"), stop.name)
    assert [(p.name, p.start, p.until, p.value) for p in list_programs(edited)] == [
        ("Snow", at(0), at(90), "24"),
        (flow.name, at(0), at(60), "6"),
        (second_stop.name, at(100), at(130), "0"),
        (envelope.name, None, None, "72"),
    ]
    assert remove_program(edited, envelope.name).envelopes == ()


def test_rows_with_no_note_are_listed_and_a_stepped_program_moves_whole(busy):
    rows = [
        ("S11", 0, 30, "2", ""),
        ("S12", 0, 30, "2", ""),
        ("S13", 0, 10, "1", "Steps"),
        ("S13", 10, 30, "4", "Steps"),
    ]
    table = [("sector", name, at(begin), at(end), value, note) for name, begin, end, value, note in rows]
    scenario = busy.replace(
        capacity=pd.DataFrame(table, columns=["kind", "id", "from", "until", "value", "note"])
    )
    unnamed, steps = list_programs(scenario)
    assert (unnamed.ids, steps.value) == (("S11", "S12"), "")
    later = remove_program(edit_program(scenario, "Steps", start=at(60), until=at(90)), unnamed.name).capacity
    assert list(zip(later["from"], later["until"], strict=True)) == [(at(60), at(70)), (at(70), at(90))]


def test_the_clear_day_has_no_weather_programs_or_forecast(busy):
    branches = tuple(Branch(name=name, start=at(5), probability=0.5) for name in "ab")
    stormy = busy.replace(
        branches=branches, fronts=(Front(line=LINE, start=at(5), until=at(60), branch="a"),)
    )
    stormy = programs.ground_stop(stormy, "EEE", at(0), at(150), branch="b")
    assert planned(programs.clear_day(stormy)).cost == 0 < planned(stormy).cost


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda s: programs.ground_stop(s, "EEF", at(0), at(5)), "EEF"),
        (lambda s: programs.ground_stop(s, "EEE", at(5), at(5)), "end after it starts"),
        (lambda s: programs.ground_delay_program(s, "EEE", at(0), at(5), "lots"), "lots"),
        (lambda s: programs.change_capacity(s, "sector", [], at(0), at(5), 1), "at least one"),
        (lambda s: programs.miles_in_trail(s, "NOPE", at(0), at(5), 20), "NOPE"),
        (lambda s: programs.miles_in_trail(s, "EEE", at(0), at(5), 0), "above 0"),
        (
            lambda s: programs.airspace_flow_program(s, at(0), at(5), 9, line=[(0, 0), (1, 1)]),
            "limit nothing",
        ),
        (
            lambda s: programs.airspace_flow_program(s.replace(sectors=()), at(0), at(5), 9, line=LINE),
            "has none",
        ),
        (lambda s: programs.runway_envelope(s, "EEE", -1), "0 or more"),
        (lambda s: remove_program(s, "Snow"), "Snow"),
    ],
)
def test_a_bad_program_is_refused_with_its_cause(busy, edit, cause):
    with pytest.raises(InputError, match=cause):
        edit(busy)
