"""Building a forecast tree."""

from datetime import timedelta

import numpy as np
import pytest

import holdshort
from holdshort.airspace.weather.fronts import front_vertices
from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.studies import forecast_tree as trees
from tests.support.tiny import tiny_scenario

HOUR = timedelta(hours=1)


@pytest.fixture(scope="module")
def day():
    return holdshort.load("southwest")


def chances(scenario):
    forecast = instance_of(scenario).forecast
    return dict(zip(forecast.outcomes, forecast.probability.round(9).tolist(), strict=True))


def fronts_in(scenario, outcome):
    return trees.given(scenario, outcome).fronts


def test_a_front_that_may_come_is_the_day_with_it_or_without(day):
    front = day.fronts[0]
    forked = trees.give_probability(day, front.name, 0.3, front.start - HOUR)
    assert chances(forked) == {f"{front.name} comes": 0.3, f"{front.name} stays away": 0.7}
    stormy, calm = instance_of(forked).resources.capacity
    assert np.array_equal(stormy, instance_of(day).resources.capacity[0])
    sectors = len(day.sectors)
    assert np.array_equal(calm[:sectors], instance_of(day.replace(fronts=())).resources.capacity[0, :sectors])
    assert not np.array_equal(stormy, calm)


def test_early_and_late_move_the_whole_front(day):
    front = day.fronts[0]
    early, late = trees.early_or_late(day, front.name, 60, 0.5, front.start - HOUR).fronts
    assert (early.start, early.until, late.start) == (
        front.start - HOUR,
        front.until - HOUR,
        front.start + HOUR,
    )
    with pytest.raises(InputError, match="An early front forms at"):
        trees.early_or_late(day, front.name, 60, 0.5, front.start)


def test_a_front_changes_speed_or_stalls_from_where_it_then_is(day):
    front = day.fronts[0]
    known = front.start + HOUR

    def place(own, time):
        return pytest.approx(np.array(front_vertices(own, time)), abs=0.01)

    shared, fast, slow = trees.fast_or_slow(day, front.name, 0.5, 0.5, known).fronts
    assert (shared.branch, shared.until) == (None, known)
    assert np.array(front_vertices(fast, known + HOUR)) == place(front, known + 1.5 * HOUR)
    assert np.array(front_vertices(slow, known + HOUR)) == place(front, known + 0.5 * HOUR)
    _, stalled, passing = trees.may_stall(day, front.name, 60, 0.5, known).fronts
    assert np.array(front_vertices(stalled, known + HOUR)) == place(front, known)
    assert (stalled.until, passing.until) == (front.until + HOUR, front.until)


@pytest.mark.parametrize("hours", [-1, 1])
def test_forks_of_two_fronts_are_independent_whichever_is_known_first(day, hours):
    start = day.fronts[0].start
    both = day.replace(
        fronts=tuple(
            day.fronts[0].replace(name=name, start=start + HOUR, until=start + 4 * HOUR) for name in "AB"
        )
    )
    forked = trees.give_probability(
        trees.give_probability(both, "A", 0.3, start), "B", 0.6, start + hours * HOUR
    )
    coming = {
        "".join(sorted(front.name[0] for front in fronts_in(forked, outcome))): chance
        for outcome, chance in chances(forked).items()
    }
    assert coming == {"AB": 0.18, "A": 0.12, "B": 0.42, "": 0.28}
    assert len({front.name for front in forked.fronts}) == len(forked.fronts)


def test_a_fork_can_be_reweighted_and_removed(day):
    front = day.fronts[0]
    forked, comes = trees.give_probability(day, front.name, 0.3, front.start), f"{front.name} comes"
    assert list(chances(trees.set_probability(forked, comes, 0.9)).values()) == [0.9, 0.1]
    kept = trees.remove_fork(forked, comes)
    assert (kept.branches, kept.fronts) == ((), (front.replace(name=kept.fronts[0].name),))


@pytest.mark.parametrize("seed", range(6))
def test_an_outcome_made_certain_keeps_its_capacities(seed):
    scenario = tiny_scenario(seed, forecast=True)
    instance = instance_of(scenario)
    for number, outcome in enumerate(instance.forecast.outcomes):
        pruned = scenario
        for branch in trees.lineage(scenario, outcome):
            pruned = trees.remove_fork(pruned, branch)
        for certain in (trees.given(scenario, outcome), pruned):
            assert np.array_equal(
                instance_of(certain).resources.capacity, instance.resources.capacity[[number]]
            )


def test_bad_forks_are_refused_in_words(day):
    front = day.fronts[0]
    for arguments, words in [
        (("Nothing", 0.5, front.start), "no front"),
        ((front.name, 50, front.start), "from 0 to 1"),
        ((front.name, 0.5, front.until), "too late"),
    ]:
        with pytest.raises(InputError, match=words):
            trees.give_probability(day, *arguments)
