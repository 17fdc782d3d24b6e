"""Banks and aircraft swaps: in `tfmp`, in the check, in files, and in the methods that lack them."""

import dataclasses
import itertools
import random

import numpy as np
import pytest

import holdshort
from holdshort.errors import UnsupportedError
from holdshort.files.formats.plan_folder import FailedCheckError, load_result, save_result
from holdshort.plan.statistics.flight_list import aircraft_day
from holdshort.scenario import Costs
from tests.support.files import command
from tests.support.oracle import best_cost
from tests.support.plans import by_hand

LIMITS = {"cancellations": False, "max_delay_minutes": 40, "max_air_delay_minutes": 0}


def hub(group="narrow", **limits):
    """N1 is three periods late into the hub, where N2 waits with time to spare."""
    flights = [
        ("A1", "N1", "X", "HUB", 0, 2, {"swap_group": ""}),
        ("A2", "N1", "HUB", "X", 3, 5, {"swap_group": group}),
        ("A3", "N2", "Y", "HUB", 0, 1, {"swap_group": ""}),
        ("A4", "N2", "HUB", "Y", 6, 8, {"swap_group": group}),
    ]
    return by_hand(flights, [("departures", "X", 0, 3, 0)], limits=LIMITS | limits)


def test_a_swap_saves_the_late_aircrafts_next_flight():
    assert holdshort.solve(hub(""), "tfmp", gap=0).cost == 60
    result = holdshort.solve(hub(), "tfmp", gap=0)
    assert (result.status, result.cost) == ("optimal", 30)
    table = result.plan.flights
    assert table["follows"].tolist() == ["", "A3", "", "A1"]
    assert table["tail"].tolist() == ["N1", "N2", "N2", "N1"]
    assert table["late_aircraft_minutes"].sum() == 0
    assert aircraft_day(result.plan, "A4")["flight"].tolist() == ["A1", "A4"]


def test_no_swap_is_made_that_is_not_needed():
    clear = hub().replace(capacity=hub().capacity.iloc[:0])
    assert not holdshort.solve(clear, "tfmp", gap=0).plan.swapped.any()


@pytest.mark.parametrize("seed", range(8))
def test_swaps_agree_with_trying_every_assignment_of_tails(seed):
    draw = random.Random(seed)
    inbound = [(f"A{n}", f"N{n}", f"S{n}", "HUB", draw.randrange(2), 2, {"swap_group": ""}) for n in range(3)]
    times = [(draw.randrange(3, 7), draw.choice([1, 2, 5])) for _ in range(3)]
    closed = [("departures", f"S{n}", 0, draw.randrange(1, 5), 0) for n in range(2)]

    def day(tails, group):
        outbound = [
            (f"A{n + 3}", f"N{tail}", "HUB", "Z", t, t + 1, {"swap_group": group, "ground_cost": cost})
            for n, (tail, (t, cost)) in enumerate(zip(tails, times, strict=True))
        ]
        return by_hand(inbound + outbound, closed, rates={"HUB": 12}, limits=LIMITS)

    costs = [best_cost(day(tails, "")) for tails in itertools.permutations(range(3))]
    result = holdshort.solve(day(range(3), "all"), "tfmp", gap=0)
    assert (result.status, result.cost) == ("optimal", min(cost for cost in costs if cost is not None))


@pytest.mark.parametrize(("spread_cost", "seed"), list(itertools.product([0.5, 1.5, 4], range(3))))
def test_banks_agree_with_trying_every_landing_time(spread_cost, seed):
    due = np.random.default_rng(seed).integers(1, 5, 4)
    banks = ["noon", "noon", "noon", ""]
    flights = [(f"A{n}", "", "X", "HUB", t - 1, t, {"bank": banks[n]}) for n, t in enumerate(due.tolist())]
    scenario = by_hand(flights, rates={"HUB": 12}, limits=LIMITS, costs=Costs(bank_spread=spread_cost))
    landings = (due + waits for waits in itertools.product(range(5), repeat=4))
    best = min(
        10 * ((landing - due).sum() + spread_cost * np.ptp(landing[:3]))
        for landing in landings
        if np.bincount(landing).max() <= 2
    )
    result = holdshort.solve(scenario, "tfmp", gap=0)
    assert (result.status, result.cost) == ("optimal", pytest.approx(best))
    assert result.plan.flights["cost"].sum() == pytest.approx(best)


def test_a_plan_with_banks_can_be_checked_and_exported(capsys, tmp_path):
    day, plan = tmp_path / "day", tmp_path / "plan"
    flights = [(f"A{n}", "", "X", "HUB", n, n + 1, {"bank": "noon"}) for n in range(2)]
    holdshort.save(by_hand(flights, costs=Costs(bank_spread=0.5)), day)
    assert command(capsys, "solve", day, "--method", "tfmp", "--out", plan)[0] == 0
    assert "at a cost of 5" in command(capsys, "check", day, plan)[1]
    assert command(capsys, "export", day, plan, "--out", tmp_path / "export")[0] == 0


def test_other_methods_refuse_banks_that_cost_something():
    flights = [(f"A{n}", "", "X", "HUB", n, n + 1, {"bank": "noon"}) for n in range(2)]
    assert holdshort.solve(by_hand(flights), "exact").cost == 0
    with pytest.raises(UnsupportedError, match=r"cannot honour banks\. Methods that can: .*tfmp"):
        holdshort.solve(by_hand(flights, costs=Costs(bank_spread=1)), "exact")


def test_other_methods_prove_nothing_where_they_leave_swaps_unused():
    heard = []
    result = holdshort.solve(hub(), "exact", gap=0, progress=heard.append)
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 60, None)
    assert "aircraft swaps" in result.message
    assert {now.lower_bound for now in heard} == {None}

    only_by_swapping = hub().replace(flights=hub().flights.assign(exempt=[False, True, False, False]))
    assert holdshort.solve(only_by_swapping, "exact").status == "no_plan"
    assert holdshort.solve(only_by_swapping, "tfmp").status == "optimal"


@pytest.mark.parametrize(
    ("follows", "fault"),
    [
        ([-1, 0, -1, 2], "needs 10 min to turn"),
        ([-1, 2, -1, 2], "goes on as A2 and A4 at once"),
        ([-1, -1, -1, 2], "only flights that continue a rotation"),
        ([1, 0, -1, 2], "only flights that continue a rotation"),
        ([-1, 9, -1, 0], "malformed"),
    ],
)
def test_the_check_catches_a_false_swap(follows, fault):
    plan = holdshort.solve(hub(), "tfmp", gap=0).plan
    assert fault in holdshort.check(dataclasses.replace(plan, swaps=np.array([follows])))[0]


def test_swaps_survive_saving_and_need_the_scenarios_leave(tmp_path):
    holdshort.save(hub(), tmp_path / "day")
    scenario = holdshort.load(tmp_path / "day")
    save_result(holdshort.solve(scenario, "tfmp", gap=0), tmp_path / "plan")
    assert load_result(scenario, tmp_path / "plan").plan.swapped.sum() == 2
    with pytest.raises(FailedCheckError, match="do not share a swap_group"):
        load_result(hub(""), tmp_path / "plan")
