"""How the work of initiatives and airlines grows, and that the quick algorithms agree with slow ones."""

import random
from copy import deepcopy
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from holdshort import InputError, apply_initiatives
from holdshort.operations import applied_files
from holdshort.operations.day import prepare_day
from holdshort.scenario.ceilings import CEILINGS
from tests.support.crowds import after, busy_day, overlapping, short_of_slots
from tests.support.work import calls_made, peak_bytes


@pytest.mark.parametrize(
    ("kind", "network"),
    [("ground_stop", False), ("afp", False), ("afp", True), ("mit", False), ("reroute", True)],
)
def test_overlapping_initiatives_take_work_in_step_with_their_number(kind, network):
    day = busy_day(1, network=network)

    def calls(count):
        given = overlapping(kind, count)
        return calls_made(lambda: apply_initiatives(day, given, airlines=True).slots, within="operations")

    calls(2)
    assert calls(160) < 4.2 * calls(40)


def test_overlapping_ground_delay_programs_take_work_in_step_with_their_number():
    day = busy_day(1)

    def calls(count):
        given = overlapping("gdp", count)
        return calls_made(lambda: applied_files(apply_initiatives(day, given)))

    calls(2)
    assert calls(240) < 4.2 * calls(60)


def test_programs_issued_together_get_one_refusal_each():
    together = [one.replace(issued=None) for one in overlapping("gdp", 100)]
    with pytest.raises(InputError, match="both give out slots") as refusal:
        apply_initiatives(busy_day(1), together)
    assert len(refusal.value.problems) == 99


def test_each_carriers_answer_takes_work_for_its_own_flights_only():
    def calls(count):
        day = prepare_day(busy_day(4 * count, carriers=count))
        given = [short_of_slots(4 * count), *overlapping("ground_stop", count)]
        given[1:] = [stop.replace(origins="EEE") for stop in given[1:]]
        return calls_made(lambda: day.issue(given, airlines=True), within="operations")

    calls(5)
    assert calls(120) < 4.4 * calls(30)


@pytest.mark.parametrize("hours", [(10, 10), (10, 30)], ids=["a fuller day", "a longer day"])
def test_one_carriers_answer_takes_memory_in_step_with_its_flights(hours):
    def peak(flights, hours):
        day = prepare_day(busy_day(flights, hours, carriers=1))
        return peak_bytes(lambda: day.issue([short_of_slots(flights, hours)], airlines=True))

    peak(1_100, hours[0])
    assert peak(3_300, hours[1]) < 4 * peak(1_100, hours[0])


@pytest.mark.parametrize("hours", [(10, 10), (20, 80)], ids=["a fuller day", "a longer day"])
def test_one_carriers_searches_try_arcs_in_step_with_its_flights(monkeypatch, hours):
    from holdshort.operations.issuing import substitution, transportation

    arcs = []

    def counted(*given):
        chosen, tried = transportation.transport(*given)
        arcs.append(tried)
        return chosen, tried

    monkeypatch.setattr(substitution, "transport", counted)
    for flights, own in zip((2_000, 8_000), hours, strict=True):
        prepare_day(busy_day(flights, own, carriers=1)).issue([short_of_slots(flights, own)], airlines=True)
    assert arcs[1] < 6 * arcs[0]


@pytest.mark.parametrize("seed", range(40))
def test_transport_costs_what_an_assignment_to_single_places_does(seed):
    from holdshort.operations.issuing.transportation import OUT, Bands, transport

    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, 60), rng.integers(1, 15)
    room, first = rng.integers(1, 6, columns), rng.integers(0, columns, rows)
    end = rng.integers(first, columns + 1)
    full = rng.integers(0, 4 if seed % 2 else 1000, (rows, columns + 1)).astype(float)
    full[:, -1] += rng.choice([0, 2000])
    is_stored = (first[:, None] <= np.arange(columns + 1)) & (np.arange(columns + 1) < end[:, None])
    full[:, :-1][~is_stored[:, :-1] | (rng.random((rows, columns)) < 0.1)] = np.inf
    is_stored[:, -1] = True
    chosen, _ = transport(Bands(first, np.append(0, is_stored.sum(axis=1).cumsum()), full[is_stored]), room)
    places = np.repeat(full, [*room, rows], axis=1)
    assert (np.bincount(chosen[chosen != OUT], minlength=columns) <= room).all()
    assert full[np.arange(rows), chosen].sum() == places[linear_sum_assignment(places)].sum()


def varied_day(seed):
    rng = random.Random(seed)
    count = rng.choice([30, 120, 300])
    day = busy_day(count, hours=2, carriers=1, seed=seed)
    flights = day.flights
    if seed % 2:
        flights["ground_cost"] = 1.0
    if seed % 3 == 0:
        flights["arrival"] += np.array([rng.randrange(60) for _ in flights.index], "timedelta64[s]")
    day = day.replace(
        flights=flights,
        costs=day.costs.replace(long_delay=rng.choice([0, 1])),
        limits=day.limits.replace(cancellations=rng.random() < 0.7, max_delay_minutes=rng.choice([30, 240])),
    )
    program = short_of_slots(count, 2, rng.uniform(0.4, 1))
    revision = program.replace(issued=after(rng.randrange(50, 100)), exempt_minutes=10, rates=count / 3)
    return day, [program, revision][: rng.randint(1, 2)]


@pytest.mark.parametrize("seed", range(30))
def test_pooled_slots_cost_a_carrier_what_single_ones_do(seed):
    from holdshort.operations.issuing.substitution import Substitution
    from holdshort.operations.issuing.transportation import OUT

    day, given = varied_day(seed)
    issued, _ = prepare_day(day).issue(given)
    [slots] = issued.slots
    able = slots.held & (slots.issue == len(given) - 1) & ~slots.released
    carrier, own = Substitution(issued, [able]), np.flatnonzero(able)

    def cost(choice):
        assert len(set(choice[choice != OUT])) == (choice != OUT).sum()
        total = 0
        for row, flight in enumerate(own):
            cancelling = carrier._cost_of_cancelling(flight)
            flying = carrier._cost_of_slots(slots, flight, slots.slot[own], row, cancelling)
            total += cancelling if choice[row] == OUT else flying[choice[row]]
        return total

    assert cost(carrier._choose_pooled(slots, own)) == pytest.approx(
        cost(carrier._choose(slots, own)), abs=1e-7
    )


def test_too_many_choices_of_slot_are_refused(monkeypatch):
    monkeypatch.setitem(CEILINGS, "choices of slot for one carrier", 10_000)
    with pytest.raises(InputError, match=r'Initiative "EEE": too large.* 10,000 choices of slot'):
        apply_initiatives(busy_day(1_100, carriers=1), [short_of_slots(1_100)], airlines=True)


@pytest.mark.parametrize("seed", range(30))
def test_compression_is_its_rule_followed_one_move_at_a_time(seed):
    from holdshort.operations.issuing.compression import compress

    rng = np.random.default_rng(seed)
    slot, carrier, is_cancelled = 60.0 * rng.permutation(40), rng.integers(0, 3, 40), rng.random(40) < 0.2
    due = slot - 60 * rng.integers(0, 12, 40)
    slots = SimpleNamespace(slot=slot, due=due, delay=slot - due, least=60.0 * rng.integers(0, 2, 40))
    before, flying = deepcopy(slots), np.flatnonzero(~is_cancelled)
    expected = slot.copy()
    for owner in sorted(np.flatnonzero(is_cancelled), key=slot.__getitem__):
        hole = slot[owner]
        while able := [one for one in flying if due[one] + slots.least[one] <= hole < expected[one]]:
            taker = min(able, key=lambda one, owner=owner: (carrier[one] != carrier[owner], expected[one]))
            expected[taker], hole = hole, expected[taker]
    moved = compress(slots, flying, np.flatnonzero(is_cancelled), carrier)
    assert (slots.slot == expected).all() and (slots.delay == expected - due).all()
    assert moved == (expected != before.slot).sum()
