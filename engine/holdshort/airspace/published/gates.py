"""The ways between an airport and the junctions around it: by its SIDs and STARs, or direct."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from holdshort.airspace.globe.geometry import distance_nm
from holdshort.airspace.published.data import Airspace, Point, stem
from holdshort.airspace.published.graph import (
    DIRECT_FACTOR,
    DIRECT_NM,
    directions_of,
    graph_of,
    in_each_direction,
)
from holdshort.airspace.published.route import End, lengths_nm, lines_of, packed
from holdshort.arrays import Floats, Ints

_REACH_NM = 200
_NO_PROCEDURE_NM = 25  # where there are procedures, a route does without one only to save this much
_DIRECTIONS = 8


@dataclass(frozen=True, eq=False)
class Gates:
    """`words` and `paths` run outward from the airport, for arrivals too, and end at their junctions."""

    junctions: Ints
    costs: Floats
    words: list[tuple[str, ...]]
    paths: list[tuple[Point, ...]]

    @cached_property
    def lines(self) -> np.ndarray:
        return lines_of(*packed(self.paths))


@lru_cache(maxsize=2048)
def gates_of(airspace: Airspace, airport: End, table: str) -> Gates:
    """`table` is "sids" or "stars"."""
    graph = graph_of(airspace)
    exits = [((), (airport.point,)), *_exits(airspace, airport, table)]
    points, starts = packed([path for _, path in exits])
    home, tips, flown = points[0], points[starts[1:] - 1], lengths_nm(points, starts)
    flown[0] = _NO_PROCEDURE_NM if len(exits) > 1 else 0
    from_home, out = distance_nm(home, graph.places), distance_nm(home, tips)
    near = np.flatnonzero(from_home <= out.max() + _REACH_NM)
    # A navaid named as the airport would be read as the airport.
    near = (
        near[[graph.junctions[at].name not in airport.codes for at in near.tolist()]] if len(near) else near
    )
    onward = distance_nm(tips[:, None], graph.places[near])
    # The leg from a procedure's end must lead on, away from the airport.
    way, to = np.nonzero((onward <= _REACH_NM) & (from_home[near] - out[:, None] >= 0.3 * onward))
    legs, junctions = onward[way, to], near[to]
    directions = np.where(
        legs > 0, directions_of(tips[way], graph.places[junctions], _DIRECTIONS), _DIRECTIONS
    )
    kept = in_each_direction(directions, legs, way)
    way, legs, junctions = way[kept], legs[kept], junctions[kept]
    words, paths = [], []
    for at, junction in zip(way.tolist(), junctions.tolist(), strict=True):
        (said, path), point = exits[at], graph.junctions[junction]
        words.append(said if path[-1] == point else (*said, point.name))
        paths.append(path if path[-1] == point else (*path, point))
    return Gates(junctions, flown[way] + legs * DIRECT_FACTOR + DIRECT_NM * (legs > 0), words, paths)


def _exits(airspace: Airspace, airport: End, table: str) -> list[tuple[tuple[str, ...], tuple[Point, ...]]]:
    """The ends of its procedures. The data does not say which are for jets, but the listed routes show it."""
    procedures = airspace.procedures(table, airport.key)
    usual = _in_jet_routes(airspace)
    found: dict[tuple[str, ...], tuple[Point, ...]] = {}
    for procedure in [procedures[name] for name in procedures if name in usual] or procedures.values():
        for path in filter(None, (*procedure.paths, procedure.body)):
            if airspace.points.get(path[-1].name) == [path[-1]] and path[-1].name not in airport.codes:
                found.setdefault((procedure.name, path[-1].name), (airport.point, *path))
    return list(found.items())


@lru_cache(maxsize=2)
def _in_jet_routes(airspace: Airspace) -> set[str]:
    texts = [row[2] for row in airspace.rows("preferred") if row[3] == "H"] + airspace.tables["coded"][
        "route"
    ]
    ends = {word for text in texts for word in (text.partition(" ")[0], text.rpartition(" ")[2])}
    return {stem(word) for word in ends if word[-1:].isdigit()}
