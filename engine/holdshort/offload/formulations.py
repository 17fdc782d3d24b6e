"""Three ways to say that the kept flights fit the sectors. Each adds to a model that has `keep[flight]`."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import Any, Literal

import pyomo.environ as pyo

from holdshort.errors import InputError
from holdshort.offload.area import Area, Stay

Formulation = Literal["plain", "circulation", "flight-on-node"]
Node = tuple[int, int]  # a sector at an instant

MOST_ARCS = 1_000_000


def plain(model: Any, area: Area) -> None:
    """Model 1, (3.7): a row for each group of flights that are in a sector together."""
    model.sector_capacity = pyo.ConstraintList()
    for sector, flights in area.crowds:
        model.sector_capacity.add(pyo.quicksum(model.keep[f] for f in flights) <= area.capacity[sector])


def circulation(model: Any, area: Area) -> None:
    """Model 3: a kept flight is a cycle, forward in time through its sectors and back along its own arc.

    A flight that leaves the area and returns has a backward arc for each passage, all carrying its `keep`.
    """
    inflow: dict[Node, list[Any]] = defaultdict(list)  # signed: what leaves a node is negative

    def arc(source: Node, target: Node, flow: Any) -> None:
        inflow[source].append(-flow)
        inflow[target].append(flow)

    transfers: dict[tuple[int, int, int], list[int]] = defaultdict(list)
    for passage in _passages(area.stays):
        first, last = passage[0], passage[-1]
        arc((last.sector, last.exit), (first.sector, first.enter), model.keep[first.flight])
        for stay, following in pairwise(passage):
            transfers[stay.sector, following.sector, stay.exit].append(stay.flight)

    model.transition = pyo.Var(list(transfers), domain=pyo.NonNegativeReals)
    model.own_transitions = pyo.ConstraintList()  # (3.15)
    for (source, target, time), flights in transfers.items():
        flow = model.transition[source, target, time]
        arc((source, time), (target, time), flow)
        model.own_transitions.add(flow == pyo.quicksum(model.keep[f] for f in flights))

    steps = {node: later for node, later in pairwise(sorted(inflow)) if node[0] == later[0]}
    model.forward = pyo.Var(list(steps), bounds=lambda _, sector, time: (0, area.capacity[sector]))  # (3.14)
    for node, later in steps.items():
        arc(node, later, model.forward[node])
    _conserve(model, inflow)  # (3.13)


def flight_on_node(model: Any, area: Area) -> None:
    """Model 4: each unit of a sector's capacity is a path through stays that follow one another.

    Every such arc is kept, so the model is exact. Sectors that are never overfull need no network.
    """
    crowded = sorted({sector for sector, _ in area.crowds})
    stays = {sector: [n for n, stay in enumerate(area.stays) if stay.sector == sector] for sector in crowded}
    if (arcs := sum(len(own) ** 2 // 2 for own in stays.values())) > MOST_ARCS:
        raise InputError(
            f"The flight-on-node model would have about {arcs:,} arcs. Use plain or circulation."
        )
    nodes = [n for own in stays.values() for n in own]
    follows = [
        (a, b)
        for own in stays.values()
        for a in own
        for b in own
        if area.stays[a].exit <= area.stays[b].enter
    ]
    model.through = pyo.Var(nodes, bounds=(0, 1))  # the arc that splits a stay's node
    model.first = pyo.Var(nodes, bounds=(0, 1))
    model.last = pyo.Var(nodes, bounds=(0, 1))
    model.follows = pyo.Var(follows, bounds=(0, 1))
    model.backward = pyo.Var(crowded, bounds=lambda _, sector: (0, area.capacity[sector]))

    inflow: dict[tuple[str, int], list[Any]] = {}
    for sector, own in stays.items():
        inflow["source", sector] = [model.backward[sector], *(-model.first[n] for n in own)]
        inflow["sink", sector] = [-model.backward[sector], *(model.last[n] for n in own)]
    for n in nodes:
        inflow["in", n] = [model.first[n], -model.through[n]]
        inflow["out", n] = [model.through[n], -model.last[n]]
    for (a, b), flow in model.follows.items():
        inflow["out", a].append(-flow)
        inflow["in", b].append(flow)
    _conserve(model, inflow)  # (3.19) and (3.20)
    model.whole_flights = pyo.Constraint(  # (3.21)
        nodes, rule=lambda _, n: model.through[n] == model.keep[area.stays[n].flight]
    )


FORMULATIONS: dict[Formulation, Callable[[Any, Area], None]] = {
    "plain": plain,
    "circulation": circulation,
    "flight-on-node": flight_on_node,
}


def _passages(stays: tuple[Stay, ...]) -> list[list[Stay]]:
    """Runs of one flight's stays, each entered as the one before is left."""
    passages: list[list[Stay]] = []
    for stay in stays:
        if passages and (passages[-1][-1].flight, passages[-1][-1].exit) == (stay.flight, stay.enter):
            passages[-1].append(stay)
        else:
            passages.append([stay])
    return passages


def _conserve(model: Any, inflow: dict[Any, list[Any]]) -> None:
    model.flow_balance = pyo.ConstraintList()
    for flows in inflow.values():
        model.flow_balance.add(pyo.quicksum(flows) == 0)
