"""The methods against brute force, and the rules that their leases must keep."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import pandas as pd
import pytest

from holdshort.errors import InputError
from holdshort.leases import LeaseTerms, lease_frontier, sample_holdings, share_leases
from holdshort.leases.check import check_leases
from holdshort.leases.drafting import LeaseDraft
from holdshort.leases.problem import Problem
from holdshort.leases.program import build, solve_whole
from holdshort.leases.relaxation import relax
from holdshort.leases.result import InvalidLeasesError, Leases
from holdshort.leases.table import METHODS
from holdshort.methods.run import MethodRun
from holdshort.runtime.mip import solve_model


def table(*rows):
    return pd.DataFrame(rows, columns=["carrier", "hour", "slots", "value"][: len(rows[0])])


def random_holdings(seed, slots, carriers=3, hours=2):
    draw = random.Random(seed)
    held = Counter((f"C{draw.randrange(carriers)}", 8 + draw.randrange(hours)) for _ in range(slots))
    values = {hour: draw.choice([1, 1.5, 3]) for hour in range(8, 8 + hours)}
    return table(*[(carrier, hour, count, values[hour]) for (carrier, hour), count in held.items()])


def random_terms(seed):
    draw = random.Random(seed)
    return LeaseTerms(
        longest_years=draw.choice([2, 3, 4]),
        discount=draw.choice([1, 0.97, 0.7]),
        hourly_weight=draw.choice([0, 1, 4]),
        day_weight=draw.choice([0.3, 1]),
        surplus_only=draw.random() < 0.3,
    )


def objective_by_hand(rows, chosen, terms):
    """`chosen` holds the years of each row's leases."""
    fair = sum(k**terms.discount for k in range(1, terms.longest_years + 1)) / terms.longest_years
    scale = sum(row.slots for row in rows) / sum(row.slots * row.value for row in rows)
    worst, ahead, size = Counter(), Counter(), Counter()
    for row, years in zip(rows, chosen, strict=True):
        worth = sum(k**terms.discount for k in years)
        worst[row.hour] = max(worst[row.hour], 1 - worth / (row.slots * fair))
        ahead[row.carrier] += (worth - row.slots * fair) * row.value * scale
        size[row.carrier] += row.slots
    day = sum((max(gain, 0) if terms.surplus_only else abs(gain)) / size[c] for c, gain in ahead.items())
    return terms.hourly_weight * worst.total() + terms.day_weight * day


def brute_force(holdings, terms):
    rows, lengths = list(holdings.itertuples()), range(1, terms.longest_years + 1)

    def is_even(years):
        counts = [years.count(k) for k in lengths]
        return max(counts) - min(counts) <= 1

    def is_allowed(chosen):
        in_hour = [
            [k for row, years in zip(rows, chosen, strict=True) if row.hour == hour for k in years]
            for hour in {row.hour for row in rows}
        ]
        return all(map(is_even, in_hour)) and is_even([k for years in chosen for k in years])

    every = itertools.product(*(itertools.combinations_with_replacement(lengths, row.slots) for row in rows))
    return min(objective_by_hand(rows, chosen, terms) for chosen in every if is_allowed(chosen))


@pytest.mark.parametrize("seed", range(25))
def test_the_program_with_no_start_equals_brute_force(seed):
    holdings, terms = random_holdings(seed, 3 + seed % 5), random_terms(seed)
    problem = Problem.of(holdings, terms)
    assignment, solved = solve_whole(problem, None, MethodRun(gap=0))
    best = brute_force(holdings, terms)
    assert Leases(problem, assignment, "whole").objective == pytest.approx(best, abs=1e-6)
    assert solved.bound == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_the_relaxation_is_never_above_brute_force(seed):
    holdings, terms = random_holdings(seed, 3 + seed % 4), random_terms(seed)
    terms = replace(terms, longest_years=1 + seed % 6)
    assert relax(Problem.of(holdings, terms), MethodRun()).bound <= brute_force(holdings, terms) + 1e-7


def test_the_relaxation_sees_a_step_that_split_leases_would_glide_over():
    """The fair share of three slots is 7.5 years, which whole leases cannot make."""
    holdings = table(
        *[(carrier, hour, slots) for hour in range(4) for carrier, slots in [("A", 2), ("B", 3)]]
    )
    problem = Problem.of(holdings, LeaseTerms(longest_years=4, discount=1, day_weight=0))
    plain = solve_model(build(problem), relax=True).objective
    assert (
        plain + 0.01
        < relax(problem, MethodRun()).bound
        <= solve_whole(problem, None, MethodRun(gap=0))[1].objective + 1e-7
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_default_proves_the_optimum_and_is_no_worse_than_any_heuristic(seed):
    holdings, terms = random_holdings(100 + seed, 7), random_terms(100 + seed)
    leases = share_leases(holdings, terms=terms, time_limit=None)
    assert (leases.status, leases.gap) == ("optimal", 0)
    assert leases.objective == pytest.approx(brute_force(holdings, terms), abs=1e-6)
    assert set(leases.heuristics) == set(METHODS) - {"whole"}
    assert all(leases.objective <= other.objective for other in leases.heuristics.values())


def test_the_best_heuristic_really_starts_the_solver():
    problem = Problem.of(sample_holdings(), LeaseTerms())
    draft = LeaseDraft(problem, 1)
    while draft.turn:
        draft.take()
    _, solved = solve_whole(problem, draft.assignment, MethodRun(stop=lambda: True))
    assert solved.start_objective == pytest.approx(problem.objective(draft.assignment))


@pytest.mark.parametrize("method", [name for name in METHODS if name != "whole"])
@pytest.mark.parametrize("seed", range(3))
def test_every_heuristic_passes_the_check_and_reports_its_true_objective(method, seed):
    holdings = random_holdings(seed, [1, 17, 33][seed], carriers=4, hours=3)
    terms = LeaseTerms(longest_years=[10, 10, 7][seed])
    leases = share_leases(holdings, method, terms=terms, time_limit=None)
    assert check_leases(holdings, leases.table, terms.longest_years) == []
    rows, years = list(holdings.itertuples()), leases.table.set_index(["carrier", "hour"]).sort_index()
    chosen = [
        years.loc[[(row.carrier, row.hour)]].pipe(lambda t: t["years"].repeat(t["slots"])) for row in rows
    ]
    assert leases.objective == pytest.approx(objective_by_hand(rows, chosen, terms))
    assert (leases.status, leases.lower_bound) == ("feasible", None)


@pytest.mark.parametrize("seed", range(30))
def test_the_pool_keeps_expiries_even_whatever_the_hours_hold(seed):
    draw = random.Random(seed)
    holdings = table(*[("A", hour, draw.randint(1, 25)) for hour in range(draw.randint(1, 24))])
    problem = Problem.of(holdings, LeaseTerms(longest_years=draw.randint(1, 12)))
    assert Leases(problem, problem.pool[None], "pool").table["slots"].sum() == holdings["slots"].sum()


def test_on_the_sample_no_sizeable_carrier_is_two_percent_short():
    holdings = sample_holdings().assign(value=1)
    leases = share_leases(holdings, "exchange", time_limit=None)
    assert leases.carriers.query("slots >= 10")["years_short"].max() <= 0.02
    assert leases.objective < share_leases(holdings, "round-robin-4").objective


@pytest.mark.parametrize("method", ["sequential-1", "sequential-2"])
def test_the_threshold_stops_lone_slots_from_always_getting_long_leases(method):
    holdings = table(*[row for hour in range(4) for row in [("Big", hour, 9), ("Small", hour, 1)]])

    def worst(threshold):
        leases = share_leases(holdings, method, terms=LeaseTerms(threshold=threshold), time_limit=None)
        return leases.carriers["deviation_share"].abs().max()

    assert worst(0.02) <= 0.02 < worst(1)


def test_the_draft_follows_the_thesis_order_and_bundles():
    """Seven slots are picked as 2, 2, 2 and 1; a lone slot goes first and gets 5 or 6 years."""
    problem = Problem.of(table(("A", 8, 7), ("B", 8, 2), ("C", 8, 1)), LeaseTerms(discount=1))
    draft = LeaseDraft(problem, 1)
    assert [(turn.carrier, turn.size) for turn in draft.queue] == [
        (2, 1),
        (0, 2),
        (1, 2),
        (0, 2),
        (0, 2),
        (0, 1),
    ]
    assert draft.take() in [(5,), (6,)]
    assert [draft.take(), draft.take()] == [(1, 10), (2, 9)]
    with pytest.raises(InputError, match="not on offer"):
        draft.take((1, 10))


@pytest.mark.parametrize(
    ("rule", "same_hour", "next_hour"), [(1, 5.5, 9.5), (2, 7.5, 9.5), (3, 5.5, 7.5), (4, 7.5, 7.5)]
)
def test_each_rule_makes_up_for_a_deficit_in_its_own_way(rule, same_hour, next_hour):
    """A falls four years short in an hour worth twice the next."""
    holdings = table(("A", 8, 4, 2), ("B", 8, 6, 2), ("A", 9, 2, 1), ("B", 9, 8, 1))
    draft = LeaseDraft(Problem.of(holdings, LeaseTerms(discount=1)), rule)
    draft.take((1, 6))
    draft.take((3, 10))
    assert draft.target_years == pytest.approx(same_hour)
    for bundle in [(2, 9), (4, 7), (5, 8)]:
        draft.take(bundle)
    assert (draft.turn.carrier, draft.turn.hour) == (0, 1)
    assert draft.target_years == pytest.approx(next_hour)


def test_the_measures_of_a_case_worked_by_hand():
    problem = Problem.of(table(("A", 8, 4), ("B", 8, 2)), LeaseTerms(longest_years=3, discount=1))
    assignment = problem.empty()
    assignment[0, 0], assignment[1, 0] = [0, 2, 2], [2, 0, 0]
    leases = Leases(problem, assignment, "by hand")
    assert leases.hours.loc[0, ["worst_shortfall", "worst_carrier"]].tolist() == [0.5, "B"]
    columns = ["average_deviation", "total_deviation", "most_expiring", "expiry_unevenness"]
    assert leases.carriers[columns].to_numpy().tolist() == [[0.5, 2, 2, 0.25], [-1, -2, 2, 0.5]]
    expected = {"surplus_equal": 0.5, "surplus_by_size": 1 / 3, "surplus_by_root_size": 1 / (2 + 2**0.5)}
    expected |= {"shortfall_equal": 1, "shortfall_by_size": 1 / 3, "objective": 2}
    assert {name: leases.figures[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([("A", 8, 1, 1), ("A", 9, 2, 1)], '"A" holds 2 slots in hour 8, but has 1 leases'),
        ([("A", 8, 1, 2), ("A", 9, 2, 1)], "In hour 8, from 0 to 2 leases expire"),
        ([("A", 8, 1, 1), ("A", 8, 2, 1), ("A", 9, 2, 1)], "2 leases expire in year 2"),
        ([("A", 8, 1, 1), ("A", 8, 2, 1), ("A", 9, 4, 1)], "leases of 4 years"),
    ],
)
def test_the_check_names_each_broken_rule(rows, fault):
    leases = pd.DataFrame(rows, columns=["carrier", "hour", "years", "slots"])
    assert fault in " ".join(check_leases(table(("A", 8, 2), ("A", 9, 1)), leases, 3))


def test_leases_that_fail_the_check_are_withheld():
    problem = Problem.of(table(("A", 8, 2)), LeaseTerms())
    with pytest.raises(InvalidLeasesError):
        Leases(problem, problem.empty(), "none")


def test_a_run_stopped_at_once_still_gives_leases_and_claims_nothing():
    leases = share_leases(sample_holdings(), stop=lambda: True)
    assert (leases.status, leases.lower_bound, leases.table["slots"].sum()) == ("feasible", 0, 605)


def test_the_frontier_trades_one_fairness_for_the_other():
    frontier = lease_frontier(random_holdings(1, 24, carriers=6, hours=3), points=4)
    hourly, day = ([one.figures[part] for one in frontier] for part in ("hourly", "whole_day"))
    assert len(frontier) > 1
    assert hourly == sorted(hourly)
    assert day == sorted(day, reverse=True)
