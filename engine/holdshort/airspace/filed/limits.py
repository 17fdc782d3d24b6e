"""Limits on links that hold whichever routes there are, for detours come and go with the weather.

In the id of a `links` row, FIX>* stands for every link that passes the fix, FIX>NEXT for those that fly that
leg, and line:LON,LAT;…>* or area:LON,LAT;…>* for those that cross the line or enter the area. A heading may
follow the *, and then only what flies within 90° of it counts.
"""

import re

import numpy as np
import pandas as pd

from holdshort.airspace.drawings import drawn_shape, follows_heading, links_entering
from holdshort.airspace.filed.chains import Chains
from holdshort.airspace.filed.network import FiledNetwork
from holdshort.airspace.globe.geometry import near, unwrapped
from holdshort.airspace.weather.targets import Targets
from holdshort.arrays import Bools, Floats, Ints
from holdshort.errors import InputError
from holdshort.scenario.problems import did_you_mean, quoted

_NUMBER = r"-?[0-9]{1,3}(?:\.[0-9]+)?"
_ANY = re.compile(rf"\*({_NUMBER})?")
_DRAWING = re.compile(rf"(line|area):({_NUMBER},{_NUMBER}(?:;{_NUMBER},{_NUMBER})+)")


def fix_id(fix: str, heading_deg: float | None = None) -> str:
    return f"{fix}>*" + ("" if heading_deg is None else f"{round(heading_deg % 360, 2):g}")


def drawing_id(kind: str, points: Floats, heading_deg: float | None = None) -> str:
    """`kind` is line or area."""
    corners = (",".join(np.format_float_positional(x, 4, trim="-") for x in point) for point in points)
    return fix_id(f"{kind}:{';'.join(corners)}", heading_deg)


def spelled_out(rows: pd.DataFrame, network: FiledNetwork) -> pd.DataFrame:
    """Capacity rows whose ids name links. A row for a place that no route now passes is dropped."""
    is_limit = rows["kind"] == "links"
    if not is_limit.any():
        return rows
    ids = {name: " ".join(links_named(network, name)) for name in rows["id"][is_limit].unique().tolist()}
    rows = rows.assign(id=rows["id"].mask(is_limit, rows["id"].map(ids)))
    return rows[rows["id"] != ""].reset_index(drop=True)


def links_named(network: FiledNetwork, name: str) -> list[str]:
    """As "A>B". A link that is given by its own two waypoints stays as it is."""
    names = set()
    for part in name.split():
        place, _, onward = part.partition(">")
        if re.search(r"[.+][0-9a-z]{8}(>|$)", part) and not _DRAWING.fullmatch(place):
            names.add(part)
            continue
        found = [
            number[_passing(each.chains, place, onward)]
            for each, number in zip(network.sets, network.numbers, strict=True)
        ]
        links = network.links.iloc[np.unique(np.concatenate(found))]
        if links.empty and not _DRAWING.fullmatch(place):
            _require_known(network, part, [place] if _ANY.fullmatch(onward) else [place, onward])
        names.update((links["from"] + ">" + links["to"]).tolist())
    return sorted(names)


def _require_known(network: FiledNetwork, part: str, places: list[str]) -> None:
    """A fix that only a detour passed is published, though no route passes it now. A slip is not."""
    legs = network.sets[0].chains.segments
    flown = {*legs.leg_from.tolist(), *legs.leg_to.tolist()}
    for place in places:
        if place not in flown and place not in network.airspace().points:
            cause = f"there is no fix {quoted(place)}.{did_you_mean(place, flown)}"
            raise InputError(f"capacity.csv, id {quoted(part)}: {cause}")
    if len(places) > 1 and flown.issuperset(places):
        raise InputError(
            f"capacity.csv, id {quoted(part)}: no route flies straight from {places[0]} to {places[1]}. "
            f"Name the next fix, or write {places[0]}>* for all that pass."
        )


def _passing(chains: Chains, place: str, onward: str) -> Ints:
    segments, anywhere = chains.segments, _ANY.fullmatch(onward)
    if drawing := _DRAWING.fullmatch(place):
        points = [corner.split(",") for corner in drawing[2].split(";")]
        chosen = _entering(segments.ends, drawing[1], unwrapped(points))
    else:
        chosen = segments.is_first & (segments.leg_from == place)
        if (chosen & ~segments.leaves_airport).any() and anywhere:  # a navaid that has its airport's code
            chosen &= ~segments.leaves_airport
    if not anywhere:
        chosen &= segments.leg_to == onward
    elif anywhere[1]:
        chosen &= follows_heading(segments.east, segments.north, float(anywhere[1]))
    return chains.piece_link[chosen[chains.piece_segment]]


def _entering(ends: Floats, kind: str, points: Floats) -> Bools:
    """`links_entering` for segments. Only those near the drawing are indexed, since a day has very many."""
    low, high = points.min(axis=0) - 2, points.max(axis=0) + 2  # degrees: more than a segment's length
    lon, lat = near(ends[:, 0, 0], points[:, 0].mean()), ends[:, 0, 1]
    close = np.flatnonzero((low[0] <= lon) & (lon <= high[0]) & (low[1] <= lat) & (lat <= high[1]))
    chosen = np.zeros(len(ends), bool)
    if len(close):
        shape = drawn_shape(points, kind == "area" and len(points) > 2)
        chosen[close] = links_entering(shape, Targets(b"", ends[close], {}))
    return chosen
