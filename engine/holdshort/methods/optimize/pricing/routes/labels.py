"""One thread's tables for the route search. Kernels cannot allocate, so they are made here, once."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.instance import Instance
from holdshort.methods.optimize.pricing.inputs.graph import Graph
from holdshort.runtime.lanes import LANES

HOW_GROUND, HOW_AIR, HOW_LATE, HOW_SUBGRAPH = range(4)  # the fields of `Landings.how`
GROUPS = 4  # of LANES ground delays each, whose labels can dominate each other
GROUND, MAX_AIR, LANDED = range(3)  # the fields of `Labels.groups`


class RouteQuery(NamedTuple):
    """One flight, in one of its market's two subgraphs."""

    leg: int
    market: int
    subgraph: int
    entry: int  # where in a row of arc prices it would enter its first link with no ground delay
    fastest: int
    air_cost: float
    max_ground: int
    max_air: int
    max_late: int
    max_holding: int
    by_takeoff: bool  # see `Landings`


class Labels(NamedTuple):
    """A *level* is a group of ground delays and an air delay, numbered group × air delays + air delay.

    A state is a level and a node, numbered level × `Graph.most_nodes` + node in its subgraph. It has a label
    for each of its group's LANES consecutive ground delays. States wait to be settled in buckets, which are
    linked lists.
    """

    groups: Ints  # [group, field]: its first ground delay; its last air delay with a budget, and as of when
    paid: Floats  # [state × LANES + lane]: the least sum of link prices with which it is reached
    seen: Ints  # [state]: the number of the last search to reach it. The final entry counts searches
    next_in_bucket: Ints  # [state]
    bucket: Ints  # [level, time flown]: the first state waiting, or −1
    waiting: Ints  # [level]: how many states wait
    budget: Floats  # [level × LANES + lane]: a label must be under this to be of use
    cheapest: Floats  # [node × latenesses + ground delay + air delay]: a settled label's cost, rounded up
    latenesses: int
    visited: Ints  # [node]: the number of the search to which its `cheapest` belongs
    useful: Ints  # [leg, node, air delay]: a bit for each ground delay, modulo 64, with which it was extended
    noted: Ints  # [leg, node]: the search that last cleared its `useful`. The final entry is the leg's first
    traced: Floats  # [state], when tracing: its one label
    parent: Ints  # [state, 2], when tracing: the state and the move that led here


class Landings(NamedTuple):
    """What the route search is told and what it finds. Costs include dual prices and the earlier legs.

    A query `by_takeoff` has the later legs instead. `cutoff` is then minus what landing and those legs cost,
    and `best` is by ground delay. It is exact wherever no later take-off is cheaper.
    """

    takeoff_cost: Floats  # [ground delay]: up to and including this leg's take-off
    landing_cost: Floats  # [leg, late]: what landing then adds
    cutoff: Floats  # [late]: the cost before landing must be under this to improve on what is known
    best: Floats  # [leg, late]: the least cost of having landed by then
    how: Ints  # [leg, late, field]: the way to that cost
    paid: Floats  # [leg, late]: and its sum of link prices
    ready_cutoff: Floats  # [ground delay], by take-off: the cost to beat if the aircraft is ready then
    allowance: Floats  # [ground delay], by take-off: the highest of those so far. Otherwise 0


def new_labels(instance: Instance, graph: Graph) -> Labels:
    air_delays = instance.max_air_delay + 1
    levels, latenesses = GROUPS * air_delays, instance.max_delay + air_delays + 2 * LANES
    states, legs = levels * graph.most_nodes, by_leg_and_delay(instance)[0]
    longest_flight = int(instance.flights.fastest.max(initial=0)) + air_delays
    return Labels(
        groups=np.zeros((GROUPS, 3), np.int64),
        paid=_aligned(states * LANES),
        seen=np.zeros(states + 1, np.int64),
        next_in_bucket=np.zeros(states, np.int32),
        bucket=np.full((levels, longest_flight), -1, np.int32),
        waiting=np.zeros(levels, np.int64),
        budget=_aligned(levels * LANES),
        cheapest=_aligned(graph.most_nodes * latenesses),
        latenesses=latenesses,
        visited=np.zeros(graph.most_nodes, np.int64),
        useful=np.zeros((legs, graph.most_nodes, air_delays), np.uint64),
        noted=np.zeros((legs, graph.most_nodes + 1), np.int64),
        traced=np.zeros(air_delays * graph.most_nodes),
        parent=np.zeros((air_delays * graph.most_nodes, 2), np.int32),
    )


def new_landings(instance: Instance) -> Landings:
    shape = by_leg_and_delay(instance)
    padded = instance.max_delay + instance.max_air_delay + 1 + 2 * LANES  # a vector may read past the end
    return Landings(
        takeoff_cost=np.zeros(padded),
        landing_cost=np.zeros(shape),
        cutoff=np.zeros(padded),
        best=np.zeros(shape),
        how=np.zeros((*shape, 4), np.int64),
        paid=np.zeros(shape),
        ready_cutoff=np.zeros(padded),
        allowance=np.zeros(padded),
    )


def by_leg_and_delay(instance: Instance) -> tuple[int, int]:
    """The shape of a table, with one leg more than any rotation has, for the end of its day."""
    return int(np.diff(instance.flights.rotation_start).max(initial=0)) + 1, instance.max_delay + 1


def _aligned(size: int) -> Floats:
    """float32 zeros that begin on a cache line, so that no vector straddles two."""
    padded = np.zeros(size + LANES, np.float32)
    bytes_to_skip = -padded.ctypes.data % 64
    return padded[bytes_to_skip // padded.itemsize :][:size]
