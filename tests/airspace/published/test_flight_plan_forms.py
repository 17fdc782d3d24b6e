"""Route strings as flight plans really have them."""

import pytest

import holdshort
from holdshort.airspace import file_route
from holdshort.airspace.published import RouteError, load_airspace, preferred_routes, resolve_route
from tests.support.weather import FAULTS

POINTS = ["OBH", "KD54Y", "4130N09700W", "41N097W", "4130/9700", "OBH090020", "OBH090/020", "4197N"]
CHANGES = "N0450F370 M082F350 K0830S1130 N0450M0840 N0250A090 N0120VFR F370 FL370 N0450 D0+30 0215".split()  # noqa: SIM905


def resolve(text, origin="ORD", destination="DEN"):
    return resolve_route(load_airspace(), text, origin, destination)


def imported(folder):
    return holdshort.import_flights(FAULTS / folder / "flights.csv", airspace="us").scenario


def usual(scenario):
    return scenario.filed_routes.query("flight == 'UA1'").iloc[0]


def test_a_speed_and_level_may_follow_any_kind_of_point():
    day = imported("route-speed-after-digit")
    for point in ("OBH", "KD54Y", "4130N09700W", "OBH090020"):
        assert usual(file_route(day, f"DSM {point}/N0450F370 LBF", flight="UA1")).route == f"DSM {point} LBF"


@pytest.mark.parametrize("point", POINTS)
def test_what_hangs_on_a_point_does_not_change_the_route(point):
    plain = resolve(f"DSM {point} LBF")
    written = [f"DSM {point}/{change} LBF" for change in CHANGES] + [
        f"DSM C/{point}/M082F290F350 LBF",
        f"DSM C/{point}/M082F290PLUS LBF",
        f"-N0450F350 DCT DSM DCT {point} / N0450F370 DCT LBF",
        f"KORD/22L SID DSM {point} VFR LBF IFR STAR KDEN/0215",
        f"KORD./.DSM..{point}..LBF..KDEN*",
        f"M078F340 DSM OAT {point} STAY1/0030 GAT LBF",
    ]
    assert {resolve(text) for text in written} == {plain}


@pytest.mark.parametrize(("short", "place"), [("4197N", (-97, 41)), ("41N02", (-102, 41))])
def test_the_short_form_of_whole_degrees(short, place):
    assert tuple(resolve(short).points[1]) == place


def test_a_vector_sid_is_flown_straight_to_the_first_fix_and_survives_saving(tmp_path):
    day = file_route(imported("route-vector-sid"), "JFK5 MERIT HFD PUT", flight="UA1")
    assert (usual(day).route, usual(day).points) == ("JFK5 MERIT HFD PUT", "MERIT HFD PUT")
    holdshort.save(day, tmp_path / "day")
    assert (
        holdshort.solve(holdshort.load(tmp_path / "day"), "rbs").plan.flights["route"][0] == usual(day).route
    )


@pytest.mark.parametrize(
    ("origin", "start", "fix"),
    [
        ("JFK", "KJFK.JFK5.", "COATE"),
        ("JFK", "JFK JFK5 RV", "COATE"),
        ("LGA", "N0450F350 LGA7 DCT", "COATE"),
        ("EWR", "EWR5 RADAR VECTORS", "COATE"),
        ("BOS", "LOGAN4", "HYLND"),
        ("DCA", "NATNL8", "MRB"),
        ("ORD", "ORD9", "IOW"),
        ("MDW", "MDWAY3", "IOW"),
        ("MIA", "MIA2", "LAL"),
    ],
)
def test_vector_sids_are_named_for_their_airport(origin, start, fix):
    route = resolve(f"{start} {fix}", origin)
    assert route.names == (origin, fix, "DEN")
    assert resolve(route.text, origin) == route


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("LGA7 MERIT", "not a published departure from JFK"),
        ("BOGUS1 MERIT", "leave it out"),
        ("DEEZ5 CANDR", "Did you mean DEEZZ"),
        ("MERIT JFK5 HFD", "not a published departure"),
        ("JFK5 MERRIT", "MERIT"),
        ("MERIT NATA HFD", "North Atlantic track"),
        ("MERIT/N045F37 HFD", "MERIT/N045F37"),
    ],
)
def test_a_slip_is_still_refused(text, reason):
    with pytest.raises(RouteError, match=reason):
        resolve(text, "JFK", "BOS")


def test_listed_routes_gain_no_vector_sids_since_stored_scenarios_lean_on_them():
    airspace = load_airspace()
    pairs = {row[:2] for row in airspace.rows("preferred") if row[2].startswith("MIA2 ")}
    pairs |= {row[:2] for row in airspace.rows("preferred") if row[2].startswith(("CCR2 ", "FLL2 "))}
    assert pairs
    texts = [route.text for pair in pairs for route in preferred_routes(airspace, *pair)]
    assert not [text for text in texts if text.startswith(("MIA2", "CCR2", "FLL2"))]
