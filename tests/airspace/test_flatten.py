"""Fronts as capacity."""

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import holdshort
from holdshort.airspace.flatten import flatten
from holdshort.airspace.weather.fronts import front_shape, front_vertices
from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.plan.schedule import as_scheduled
from holdshort.scenario import Branch, Front
from tests.support.maps import FrontJudge, at, box, chessboard, day, positions, wrapped

ENDS = {"WWW": (-99.5, 39.2), "EEE": (-90.5, 38.9)}
WALL = Front(name="Wall", line=((-95, 38), (-95, 40)), width_nm=10, start=at(60), until=at(120))
OVER_EEE = Front(name="Cell", area=((-91, 38), (-90, 38), (-90, 40), (-91, 40)), start=at(60), until=at(90))


def corridor(capacity=10, **parts):
    """WWW, A, B, EEE in a row. Of sector MID's four links, WALL cuts the two between A and B."""
    links = [("WWW", "A", "MID", 10, 10), ("A", "B", "MID", 10, 20), ("B", "EEE", "EAST", 10, 10)]
    links += [(b, a, *rest) for a, b, *rest in links]
    return day(
        ENDS,
        links=pd.DataFrame(links, columns=["from", "to", "sector", "minutes", "max_minutes"]),
        waypoints=pd.DataFrame({"waypoint": ["A", "B"], "lon": [-96.5, -93.5], "lat": [39, 39]}),
        sectors=(box("MID", -100, 38, -93.5, 40, capacity), box("EAST", -93.5, 38, -90, 40, capacity)),
        **parts,
    )


def rows(scenario, kind):
    """id, from and until in minutes, value, branch."""
    table = flatten(scenario).capacity
    minutes = {end: (table[end] - at(0)) // pd.Timedelta(minutes=1) for end in ("from", "until")}
    table = table.assign(**minutes)[table["kind"] == kind]
    return sorted(table[["id", "from", "until", "value", "branch"]].itertuples(index=False, name=None))


def test_a_cut_link_closes_early_enough_for_its_slowest_aircraft_to_leave():
    assert rows(corridor(fronts=(WALL,)), "links") == [("A>B B>A", 45, 120, "0", "")]


def test_a_front_counts_in_every_period_that_it_touches():
    front = WALL.replace(start=at(64), until=at(116))
    assert rows(corridor(fronts=(front,)), "links") == [("A>B B>A", 45, 120, "0", "")]


@pytest.mark.parametrize(("severity", "left"), [(1, "5"), (0.6, "7"), (0.5, "7"), (0.4, "8")])
def test_a_sector_loses_severity_times_its_share_of_cut_links(severity, left):
    scenario = corridor(fronts=(WALL.replace(severity=severity),))
    assert rows(scenario, "sector") == [("MID", 60, 120, left, "")]
    assert bool(rows(scenario, "links")) == (severity == 1)


def test_capacity_climbs_back_over_the_recovery():
    scenario = corridor(16, rate=40, fronts=(OVER_EEE.replace(recovery_minutes=15),))
    steps = [(60, 90), (90, 95), (95, 100), (100, 105)]
    for kind, name, base in (("arrivals", "EEE", 40), ("departures", "EEE", 40), ("sector", "EAST", 16)):
        assert rows(scenario, kind) == [(name, *step, str(base * n // 4), "") for n, step in enumerate(steps)]


def test_what_is_unlimited_closes_at_severity_one_and_is_untouched_below_it():
    front = OVER_EEE.replace(recovery_minutes=30)
    assert rows(corridor(None, fronts=(front,)), "arrivals") == [("EEE", 60, 90, "0", "")]
    assert rows(corridor(None, fronts=(front,)), "sector") == [("EAST", 60, 90, "0", "")]
    assert flatten(corridor(None, fronts=(front.replace(severity=0.99),))).capacity.empty
    assert rows(corridor(None, fronts=(WALL,)), "sector") == []


def test_with_no_network_a_front_lowers_airports_as_it_passes():
    """It starts a degree (47 nm) west of EEE and reaches 12 nm to each side, margin included."""
    line = ((-91.5, 38), (-91.5, 40))
    front = Front(line=line, width_nm=20, start=at(0), until=at(600), speed_kt=30, severity=0.25)
    scenario = day(ENDS, rate=40, fronts=(front,))
    assert rows(scenario, "arrivals") == rows(scenario, "departures") == [("EEE", 65, 120, "30", "")]
    assert flatten(scenario).links.empty


def test_a_front_that_ended_before_the_day_leaves_only_its_recovery():
    front = OVER_EEE.replace(start=at(-60), until=at(-5), recovery_minutes=15)
    assert rows(corridor(rate=40, fronts=(front,)), "arrivals") == [
        ("EEE", 0, 5, "20", ""),
        ("EEE", 5, 10, "30", ""),
    ]
    assert rows(corridor(rate=40, fronts=(front,)), "links") == []


def test_a_front_that_lasts_for_years_covers_every_flight():
    instance = instance_of(corridor(fronts=(WALL.replace(start=at(-2e6), until=at(2e6)),)))
    assert not instance.resources.capacity[0, instance.resources.number["links", "A>B B>A"]].any()


def test_a_closure_before_its_branch_is_known_goes_on_the_branch_known_then():
    branches = (
        *(Branch(name=name, start=at(50), probability=0.5) for name in ("wet", "dry")),
        *(Branch(name=name, parent="wet", start=at(60), probability=0.5) for name in ("storm", "rain")),
    )
    scenario = corridor(branches=branches, fronts=(WALL.replace(branch="storm"),))
    assert [row[1:] for row in rows(scenario, "links")] == [
        (45, 50, "0", ""),
        (50, 60, "0", "wet"),
        (60, 120, "0", "storm"),
    ]
    assert rows(scenario, "sector") == [("MID", 60, 120, "5", "storm")]


def test_a_link_with_no_position_is_cut_with_its_sector_or_else_refused():
    scenario = corridor(fronts=(WALL,)).replace(waypoints=pd.DataFrame())
    assert {link for row in rows(scenario, "links") for link in row[0].split()} == {
        "WWW>A",
        "A>WWW",
        "A>B",
        "B>A",
    }
    with pytest.raises(InputError, match='"A" has no position'):
        flatten(scenario.replace(sectors=()))


@pytest.mark.parametrize("lat", [45.0, 51.0], ids=["straight", "great circle"])
def test_a_long_link_is_cut_whichever_way_it_is_drawn(lat):
    links = pd.DataFrame({"from": ["AAA"], "to": ["BBB"], "minutes": [5]})
    front = WALL.replace(line=((180, lat - 1), (180, lat + 1)))
    scenario = day({"AAA": (145, 45), "BBB": (-145, 45)}, [("AAA", "BBB")], links=links, fronts=(front,))
    assert rows(scenario, "links") == [("AAA>BBB", 60, 120, "0", "")]


def test_flattening_keeps_the_users_rows_and_names_the_fronts():
    own = pd.DataFrame([{"kind": "sector", "id": "MID", "from": at(0), "until": at(9), "value": "3"}])
    flat = flatten(corridor(capacity=10, fronts=(WALL,)).replace(capacity=own))
    assert flat.capacity["note"].tolist() == ["", "Wall", "Wall"]
    assert flat.fronts == () and flatten(flat) is flat


vertices = st.lists(st.tuples(st.floats(1, 9), st.floats(1, 5)), min_size=3, max_size=3, unique=True)


@settings(max_examples=10)
@given(
    corner=st.sampled_from([(-100, 36), (175, -42), (0, 58)]),
    points=vertices,
    kind=st.sampled_from(["line", "area"]),
    width=st.floats(1, 60),
    heading=st.floats(0, 360),
    speed=st.floats(0, 120),
)
def test_links_close_where_another_geometry_finds_the_front_and_only_near_it(
    corner, points, kind, width, heading, speed
):
    def place(x, y):
        return wrapped(corner[0] + x), corner[1] + y

    drawn = {kind: [place(*point) for point in points]}
    front = Front(**drawn, width_nm=width, heading_deg=heading, speed_kt=speed, start=at(32), until=at(88))
    places = {"AAA": place(0.5, 3), "BBB": place(9.5, 3)}
    instance = instance_of(day(places, sectors=chessboard(*corner), fronts=(front,)))
    net, resources, judge = instance.network, instance.resources, FrontJudge(front)
    links = pd.DataFrame({"from": net.nodes[net.source], "to": net.nodes[net.target]})
    paths = judge.paths(links, positions(instance.flat))
    closed = resources.entry_use @ (resources.capacity[0] == 0) > 0

    must, may = np.zeros_like(closed), np.zeros_like(closed)
    for minute in range(32, 88):
        shape = shapely.make_valid(judge.shape(at(minute)))
        shapely.prepare(shape)
        across, close = shapely.intersects(shape, paths), shapely.intersects(shape.buffer(10), paths)
        for lead in range(net.max_periods.max()):
            must[across & (lead < net.max_periods), minute // 5 - lead] = True
            may[close & (lead < net.max_periods), minute // 5 - lead] = True
    assert must.any()
    assert closed[must].all()
    assert may[closed].all()


def test_flights_go_round_a_front_and_the_plan_fits_the_flattened_scenario(tmp_path):
    front = WALL.replace(start=at(0), until=at(200), speed_kt=20)
    scenario = day(ENDS, departures=range(0, 180, 20), sectors=chessboard(capacity=6), fronts=(front,))
    result = holdshort.solve(scenario, "rbs", options={"detours": True})
    assert result.plan.flights["rerouted"].any()
    assert FrontJudge(front).crossings(result.plan).empty
    assert len(FrontJudge(front).crossings(as_scheduled(instance_of(scenario)))) > 10

    holdshort.save(flatten(scenario), tmp_path / "flat")
    holdshort.save_result(result, tmp_path / "plan")
    assert holdshort.load_result(holdshort.load(tmp_path / "flat"), tmp_path / "plan").cost == result.cost


@pytest.mark.parametrize("front", [WALL.replace(width_nm=50), OVER_EEE], ids=["line", "area"])
def test_the_shape_on_the_map_is_where_another_geometry_puts_it(front):
    front = front.replace(heading_deg=50, speed_kt=200)
    judge = FrontJudge(front)
    drawn = shapely.transform(shapely.geometry.shape(front_shape(front, at(85))).segmentize(0.2), judge.flat)
    assert drawn.hausdorff_distance(judge.shape(at(85))) < 1.5
    assert front_vertices(front, front.start) == list(front.line or front.area)
    assert front_shape(front, at(59)) is None and front_shape(front, front.until) is None
