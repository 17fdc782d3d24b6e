"""The states of pricing under a forecast, and the hash table that remembers their values."""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Floats, Ints
from holdshort.methods.optimize.pricing.columns.flight_table import MARKET, FlightTable
from holdshort.methods.optimize.pricing.inputs.graph import ALL_ROUTES, SINK, SOURCE, USUAL_ROUTE, Graph
from holdshort.methods.optimize.pricing.routes.arc_prices import ArcPrices
from holdshort.methods.optimize.pricing.routes.labels import Labels, Landings
from holdshort.runtime.compiled import inner
from holdshort.runtime.lanes import LANES

# A state is (kind, branch, leg, ground delay, when, where). Its kind says what the last two mean:
#   ON_GROUND  landed `when` periods late from `leg`, which is −1 before the first
#   AT_NODE    about to leave node `where`, `when` periods after it entered its first link
#   ON_LINK    on the link of move `where`, which it entered at `when`, counted likewise
#   ARRIVING   off its last link, with `when` periods of air delay
#   RELAXED    as ARRIVING, but free to hold without limit. Its value is a lower bound on that of any state
#              in the air that is committed to so much air delay, since it pays nothing for links.
ON_GROUND, AT_NODE, ON_LINK, ARRIVING, RELAXED = range(5)
SPLIT = 8  # added to a kind: that state, averaged over the branches that follow
State = tuple[int, int, int, int, int, int]

# A state's best choice is one of these, or else depends on its kind:
#   ON_GROUND           the next leg
#   AT_NODE, ON_LINK    move × (max air delay + 1) + periods slower; or CROSS − move, to be on that move's
#                       link when the branch splits
#   ARRIVING, RELAXED   periods late on landing
# WAIT puts the choice off until the branch splits. END flies no more legs, or no more links.
UNSOLVED, WAIT, END, CROSS = -1, -2, -3, -4

# The fields of `TreeSearch.branch`. The last two are where its outcome's prices begin in `ArcPrices`.
BEGINS, SPLITS, PARENT, CHILD, SIBLING, SUBTREE_END, LINK_PRICES, RUNWAY_PRICES = range(8)
KEY, NEXT, CHOICE = range(3)  # the fields of `TreeSearch.entry`
# The fields of `TreeSearch.current`. The block in hand has these flights and branches, begins from this leg,
# and has tables of so many delays. The LANE fields are those of the search that `routes.py` is making.
FIRST_FLIGHT, N_LEGS, ROOT, END_BRANCH, FIRST_LEG, N_DELAYS, N_ENTRIES = range(7)
LANE_FLIGHT, LANE_GROUND, LANE_ENTRY, LANE_TO_GO, LANE_SINK, LANE_MAX_AIR, LANE_LANDS_BY = range(7, 14)
N_CURRENT = 14
BUCKET_BITS = 16


class TreeTables(NamedTuple):
    """One thread's tables for the aircraft in hand. `tables.py` describes them."""

    rows: Floats  # [leg, branch, table, delay], flat
    width: int  # of a row, with its margins
    relaxed: Floats  # [branch, air delay, ground delay], flat: RELAXED for the flight in hand
    counting: Floats  # 0, 1, 2, …
    is_open: Ints  # [leg, branch]: whether to search that leg's routes, as in `cutoffs.py`
    usual: Ints  # [link of the usual route in hand, 2]: where its price lies, and when it is left


class TreeSearch(NamedTuple):
    """What all threads read, and then one thread's own tables."""

    flights: FlightTable
    coefficients: Floats
    graph: Graph
    arc_prices: ArcPrices
    branch: Ints  # children are linked by CHILD and SIBLING, and −1 ends the list
    probability: (
        Floats  # of a branch, given its parent; never 0, since an impossible branch needs a policy too
    )
    exact_up_to: float  # the sums of link prices that `labels` holds without rounding
    tables: TreeTables
    labels: Labels
    landings: Landings
    current: Ints
    bucket: Ints
    entry: Ints
    value: Floats  # by entry; that of an UNSOLVED one is only a lower bound
    lane_values: Floats  # [entry × LANES + lane], for `routes.py`


def new_hash_table(n_entries: int) -> tuple[Ints, Ints, Ints, Floats, Floats]:
    """The last five fields of a TreeSearch."""
    current, bucket = np.zeros(N_CURRENT, np.int64), np.full(1 << BUCKET_BITS, -1, np.int32)
    return (
        current,
        bucket,
        np.empty((n_entries, 3), np.int64),
        np.empty(n_entries),
        np.empty(n_entries * LANES),
    )


@inner
def forget_states(search: TreeSearch) -> None:
    """Empty the hash table, unless it is full: that is how the kernel knows to ask for a larger one."""
    if search.current[N_ENTRIES] < len(search.entry):
        for entry in range(search.current[N_ENTRIES]):
            search.bucket[bucket_of(search.entry[entry, KEY])] = -1
        search.current[N_ENTRIES] = 0


@inner
def bucket_of(key: int) -> int:
    """Fibonacci hashing."""
    return int((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(64 - BUCKET_BITS))


@inner
def entry_of(search: TreeSearch, kind: int, branch: int, leg: int, ground: int, when: int, where: int) -> int:
    """A state's entry, made if it is new; −1 if the table is full."""
    key = (where * len(search.branch) + branch) * (search.current[N_LEGS] + 1) + leg + 1
    key = ((key * (search.flights.max_delay + 1) + ground) * search.arc_prices.width + when) * SPLIT + kind
    bucket = bucket_of(key)
    found = np.int64(search.bucket[bucket])
    while found >= 0 and search.entry[found, KEY] != key:
        found = search.entry[found, NEXT]
    if found < 0 and search.current[N_ENTRIES] < len(search.entry):
        found = search.current[N_ENTRIES]
        search.current[N_ENTRIES] += 1
        search.entry[found, KEY], search.entry[found, NEXT] = key, search.bucket[bucket]
        search.entry[found, CHOICE], search.value[found], search.bucket[bucket] = UNSOLVED, 0.0, found
    return int(found)


@inner
def subgraph_of(search: TreeSearch, flight: int, node: int) -> int:
    """Which of the flight's two subgraphs holds a node."""
    subgraphs, market = search.graph.subgraphs, search.flights.table[flight, MARKET]
    is_on_chain = subgraphs[market, USUAL_ROUTE, SOURCE] <= node <= subgraphs[market, USUAL_ROUTE, SINK]
    return USUAL_ROUTE if is_on_chain else ALL_ROUTES
