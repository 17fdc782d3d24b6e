"""Airport conditions, envelopes that vary in time, and capacity that is set aside."""

import csv
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest

import holdshort
from holdshort import Envelope, InputError, Reserve, Scenario
from holdshort.airspace import (
    airport_conditions,
    change_capacity,
    edit_program,
    list_programs,
    remove_program,
)
from holdshort.airspace.runways import CONDITIONS, runway_capacities
from holdshort.files.formats.scenario_folder import scenario_from_zip, scenario_to_zip
from holdshort.files.formats.scenario_format import scenario_format
from holdshort.instance import instance_of
from holdshort.methods import METHODS
from holdshort.plan.reasons.in_force import in_force
from holdshort.solving import refusal

START = datetime(2026, 7, 8, 12, tzinfo=UTC)


def at(hours):
    return START + timedelta(hours=hours)


def day(*envelopes, period_minutes=60):
    """Three landings and three take-offs at SFO in its second hour."""
    legs = [("RNO", "SFO", 0), ("SFO", "RNO", 1)] * 3
    return Scenario(
        start=START,
        period_minutes=period_minutes,
        flights=pd.DataFrame(
            [(f"F{n}", "A", a, b, at(hour), at(hour + 1)) for n, (a, b, hour) in enumerate(legs)],
            columns=["flight", "carrier", "origin", "destination", "departure", "arrival"],
        ),
        airports=pd.DataFrame({"airport": ["SFO", "RNO"], "lat": [37.6, 39.5], "lon": [-122.4, -119.8]}),
        envelopes=tuple(Envelope(airport="SFO", **each) for each in envelopes),
    )


def hourly(scenario, kind, name="SFO"):
    resources = instance_of(scenario).resources
    return resources.capacity[0, (resources.kind == kind) & (resources.name == name), :4].tolist()


def test_the_capacities_are_the_tops_of_the_published_ranges(shared):
    with open(shared / "data" / "airport-capacity-2014.csv") as file:
        rows = list(csv.DictReader(file))
    for airport in {row["airport"] for row in rows}:
        own = [row for row in rows if row["airport"] == airport]
        tops = {name: max(int(row[f"{name}_high"]) for row in own) for name in CONDITIONS}
        assert runway_capacities(day(), airport) == tops


def test_low_ceilings_are_one_program_that_any_release_reads():
    low = airport_conditions(day({"rate": 110}), "SFO", at(1), at(3))
    assert hourly(low, "arrivals") == hourly(low, "departures") == [[float("inf"), 36, 36, float("inf")]]
    assert [program.name for program in list_programs(low)][:1] == ["Instrument conditions, SFO"]
    assert scenario_format(low) == 1
    assert remove_program(low, "Instrument conditions, SFO").capacity.empty


def test_conditions_keep_to_the_scenarios_own_scale_and_raise_no_rate():
    small = day({"rate": 55})
    small = small.replace(airports=small.airports.assign(departure_rate=10))
    low = airport_conditions(small, "SFO", at(0), at(4))
    assert (hourly(low, "arrivals"), hourly(low, "departures")) == ([[18] * 4], [[10] * 4])


def test_shared_runways_vary_the_envelope_and_survive_a_round_trip():
    low = airport_conditions(day(), "SFO", at(1), at(3), "marginal", arrival_share=None)
    again = scenario_from_zip(scenario_to_zip(low))
    assert hourly(again, "envelope") == [[110, 93, 93, 110]]
    assert scenario_format(holdshort.flatten(again)) == 2
    assert hourly(edit_program(low, "Marginal conditions, SFO", value="50%"), "envelope") == [
        [110, 55, 55, 110]
    ]
    assert remove_program(low, "Marginal conditions, SFO").envelopes == low.envelopes
    assert remove_program(low, "Runway envelope, SFO").capacity.empty


def test_a_share_applies_to_each_of_several_envelopes():
    both = day({"rate": 100, "arrivals": 2}, {"rate": 60})
    halved = change_capacity(both, "envelope", "SFO", at(1), at(2), "50%", note="Fog")
    assert hourly(halved, "envelope") == [[100, 50, 100, 100], [60, 30, 60, 60]]
    limits = in_force(instance_of(halved))
    assert limits.level[-2:, 1].tolist() == [50, 30] and limits.cause(len(limits.level) - 2, 0, 4) == "Fog"
    with pytest.raises(InputError, match="several envelopes"):
        change_capacity(both, "envelope", "SFO", at(1), at(2), 40)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda s: airport_conditions(s, "RNO", at(0), at(1)), "30 large"),
        (lambda s: airport_conditions(s, "SFO", at(0), at(1), "foggy"), "Choose from"),
        (lambda s: airport_conditions(s, "SFO", at(0), at(1), arrival_share=60), "from 0 to 1"),
        (lambda s: change_capacity(s, "envelope", "RNO", at(0), at(1), 5), "has no envelope"),
    ],
)
def test_what_cannot_be_done_says_why(edit, words):
    with pytest.raises(InputError, match=words):
        edit(day())


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_a_varying_envelope_or_refuses(method):
    usual = day({"rate": 6})
    cut = change_capacity(usual, "envelope", "SFO", at(1), at(2), 2)
    if refusal(method, instance_of(cut)):
        assert refusal(method, instance_of(usual))
        return
    plan = holdshort.solve(cut, method).plan
    times = plan.flights["landing"].where(cut.flights["destination"] == "SFO", plan.flights["takeoff"])
    assert (times == at(1)).sum() == 2 and plan.cost >= 4 * 60


def test_the_check_rejects_a_plan_that_ignores_the_window(tmp_path):
    usual = day({"rate": 6})
    holdshort.save_result(holdshort.solve(usual, "rbs"), tmp_path / "plan")
    with pytest.raises(InputError, match="SFO"):
        holdshort.load_result(change_capacity(usual, "envelope", "SFO", at(1), at(2), 5), tmp_path / "plan")


@pytest.mark.parametrize("share", [0, 0.5])
def test_extra_capacity_lifts_the_window_too(share):
    cut = change_capacity(day({"rate": 12}), "envelope", "SFO", at(1), at(2), 4)
    cut = cut.replace(reserve=Reserve(share=share))
    row = {"resource": 4, "kind": "envelope", "id": "SFO", "from": at(0), "until": at(6)}
    lifted = holdshort.with_extra_capacity(holdshort.solve(cut, "rbs"), row)
    assert hourly(lifted, "envelope") == [[rate + 1 for rate in hourly(cut, "envelope")[0]]]


def test_a_reserve_comes_off_every_limit_once():
    usual = day({"rate": 100})
    usual = usual.replace(airports=usual.airports.assign(arrival_rate=40))
    usual = change_capacity(usual, "arrivals", "SFO", at(1), at(2), "50%")
    usual = change_capacity(usual, "arrivals", "SFO", at(2), at(3), 10)
    kept = scenario_from_zip(scenario_to_zip(usual.replace(reserve=Reserve(share=0.1))))
    flat = holdshort.flatten(kept)
    assert (scenario_format(kept), scenario_format(flat)) == (2, 1)
    for scenario in (kept, flat):
        assert (hourly(scenario, "arrivals"), hourly(scenario, "envelope")) == ([[36, 18, 9, 36]], [[90] * 4])


def test_a_reserve_shrinks_sectors_under_a_front_but_closes_none():
    usual = holdshort.load("southwest")
    before, after = (instance_of(s).resources for s in (usual, usual.replace(reserve=Reserve(share=0.5))))
    whole, left = (each.capacity[0, each.kind == "sector"] for each in (before, after))
    assert (left == (whole // 2).clip(min=whole > 0)).all() and (whole == 1).any()
