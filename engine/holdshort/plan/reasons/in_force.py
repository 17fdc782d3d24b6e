"""Which capacity row rules each resource in each period, and so which front or program is behind a limit."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from holdshort.arrays import Floats, Ints
from holdshort.instance import Instance
from holdshort.scenario.schemas import CAPACITY


@dataclass(frozen=True)
class InForce:
    """`level` is [resource, period]: aircraft at once or an hourly rate, before any rounding or spreading."""

    level: Floats
    note: Ints  # [resource, period], into `notes`
    notes: list[str]  # the first is ""

    def cause(self, resource: int, begin: int, end: int) -> str:
        """The notes of the rows that lower this resource in those periods."""
        return ", ".join(self.notes[note] for note in dict.fromkeys(self.note[resource, begin:end]) if note)


def base_levels(instance: Instance) -> Floats:
    """Each resource's capacity where no row applies; inf is unlimited."""
    flat, resources = instance.flat, instance.resources
    airports = flat.airports.set_index("airport").loc[instance.network.airports]
    sectors = {sector.name: sector.capacity for sector in flat.sectors}
    base = np.full(len(resources), np.nan)
    base[resources.kind == "sector"] = np.array([sectors.get(s) for s in instance.network.sectors], float)
    base[resources.kind == "arrivals"] = airports["arrival_rate"]
    base[resources.kind == "departures"] = airports["departure_rate"]
    base[resources.kind == "envelope"] = [envelope.rate for envelope in flat.envelopes]
    return np.where(np.isnan(base), np.inf, base)


@lru_cache(maxsize=4)
def in_force(instance: Instance, outcome: int = 0) -> InForce:
    rows, forecast, base = instance.flat.capacity, instance.forecast, base_levels(instance)
    listing = pd.DataFrame({"kind": instance.resources.kind, "id": instance.resources.name}, dtype="str")
    # A row for an airport's envelopes applies to each of them.
    rows = rows[CAPACITY.names].merge(listing.reset_index(names="resource"), on=["kind", "id"])
    resource = rows["resource"].to_numpy(np.int64)
    branch = pd.Index(forecast.branches).get_indexer(rows["branch"])
    value = rows["value"].str.removesuffix("%").astype(float).to_numpy()
    share_of = np.where(np.isfinite(base), base, 0)[resource] / 100
    value = np.where(rows["value"].str.endswith("%"), value * share_of, value)
    begin = np.maximum(instance.clock.periods(rows["from"]), forecast.known_from[branch])
    end = np.maximum(instance.clock.periods(rows["until"]), 0)
    code, notes = pd.factorize(pd.Index(["", *rows["note"].tolist()]))
    code = np.where(value < base[resource], code[1:], 0)

    level = np.repeat(base[:, None], instance.horizon, axis=1)
    note = np.zeros(level.shape, np.int32)
    for row in np.lexsort((code > 0, -value)).tolist():  # the lowest is written last, and so wins
        if forecast.below[branch[row], outcome]:
            at = resource[row], slice(begin[row], end[row])
            level[at], note[at] = value[row], code[row]
    return InForce(level, note, notes.tolist())
