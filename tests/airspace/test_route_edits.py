"""Adding and removing routes, against a model that keeps a plain list for each flight."""

import random

import pytest

from holdshort import InputError, airspace
from holdshort.airspace import file_route, route_choices
from holdshort.files.formats.scenario_folder import scenario_from_zip, scenario_to_zip
from tests.support.filed import open_sky

PAIR = {"origin": "ORD", "destination": "DEN"}
FLIGHTS = ["AA100", "UA101", "AA102", "UA103"]


def routes(day, flight):
    return [choice.route.text for choice in route_choices(day, flight)]


def with_cell(day, flight, cell):
    flights = day.flights
    return day.replace(
        flights=flights.assign(routes=flights["routes"].mask(flights["flight"] == flight, cell))
    )


@pytest.mark.parametrize("usual", [True, False])
def test_a_pairs_route_reaches_the_flights_that_have_their_own(usual):
    day = with_cell(file_route(open_sky(), "DSM LBF", flight="UA101"), "AA102", "DSM HCT|DSM OBH")
    edited = file_route(day, "IOW GRI", usual=usual, **PAIR)
    for flight in FLIGHTS:
        before = routes(day, flight)
        assert routes(edited, flight) == (["IOW GRI", *before] if usual else [*before, "IOW GRI"])
    assert routes(edited, "AA400") == routes(day, "AA400")


def test_an_alternative_leaves_the_usual_route_wherever_that_comes_from():
    day = with_cell(open_sky(), "AA102", "DSM HCT")
    assert routes(file_route(day, "IOW GRI", flight="AA102", usual=False), "AA102") == ["DSM HCT", "IOW GRI"]
    unlisted = day.replace(filed_routes=day.filed_routes.query("origin != 'ORD'"))
    edited = file_route(unlisted, "IOW GRI", usual=False, **PAIR)
    assert routes(edited, "AA100") == [*routes(unlisted, "AA100"), "IOW GRI"]


def test_a_flight_keeps_its_last_route():
    day = with_cell(open_sky(), "AA102", "DSM HCT")
    with pytest.raises(InputError, match="only route of AA102"):
        airspace.remove_route(day, "dsm  hct", **PAIR)
    with pytest.raises(InputError, match="not among the routes of AA100"):
        airspace.remove_route(day, "DSM HCT", flight="AA100")


def test_removing_a_flights_own_route_returns_it_to_its_pairs():
    day = airspace.remove_route(file_route(open_sky(), "DSM LBF", flight="UA101"), "DSM LBF", flight="UA101")
    assert routes(day, "UA101") == routes(open_sky(), "UA101")
    assert not day.filed_routes["flight"].any()


@pytest.mark.parametrize("seed", range(2))
def test_any_run_of_edits_gives_each_flight_its_list(seed):
    rng, day = random.Random(seed), with_cell(open_sky(), "AA102", "DSM HCT")
    day = day.replace(limits=day.limits.replace(max_air_delay_minutes=240))
    model = {flight: routes(day, flight) for flight in FLIGHTS}
    for _ in range(12):
        flight, action = rng.choice([None, None, *FLIGHTS]), rng.choice(["usual", "other", "remove"])
        owner, touched = ({"flight": flight}, [flight]) if flight else (PAIR, FLIGHTS)
        text = rng.choice(model[touched[0]] if action == "remove" else ["DSM LBF", "IOW GRI", "DSM OBH"])
        others = {name: [one for one in model[name] if one != text] for name in touched}
        if action != "remove":
            day = file_route(day, text, usual=action == "usual", **owner)
            for name in touched:
                model[name] = (
                    [text, *others[name]] if action == "usual" else [*dict.fromkeys([*model[name], text])]
                )
        elif all(others.values()):
            day, model = airspace.remove_route(day, text, **owner), model | others
        assert {flight: routes(day, flight) for flight in FLIGHTS} == model
    reopened = scenario_from_zip(scenario_to_zip(day))
    assert {flight: routes(reopened, flight) for flight in FLIGHTS} == model
