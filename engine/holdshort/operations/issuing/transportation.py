"""The transportation problem with unit supplies, by successive shortest paths.

Each row goes to one column that has room, or stays out at a cost of its own. Rows are added one at a time.
Columns carry dual prices at which every row so far is in its cheapest column, so reduced costs are never
negative and Dijkstra's search finds the cheapest chain of moves that makes room for the next.

Why not a library: scipy's assignment solvers take columns with room for one, so their searches visit every
row. This one visits columns, and keeps the cheapest move from each to each other. With a fixed number of
columns its work grows only in step with the rows.
"""

from typing import NamedTuple

import numpy as np

from holdshort.arrays import Bools, Floats, Ints, offsets
from holdshort.runtime.compiled import inner, kernel

OUT = -1  # the column of a row that stays out
_NOBODY = -1


class Bands(NamedTuple):
    """A matrix whose row i is `value[start[i]:start[i + 1]]` from column `first[i]`, and otherwise infinite.

    The last value of each row is for OUT.
    """

    first: Ints
    start: Ints
    value: Floats


class _State(NamedTuple):
    column_of: Ints  # by row
    members: Ints  # the rows in column c are the first `n_members[c]` from `member_start[c]`
    member_start: Ints
    n_members: Ints
    price: Floats
    moves: Bands  # the least extra cost of moving a member of one column to another
    mover: Ints  # that member, for each value of `moves`
    distance: Floats  # these four belong to one search
    came_by: Ints  # the row that would move into each column
    reached: Ints  # columns, the settled ones first
    is_settled: Bools


def transport(costs: Bands, room: Ints) -> tuple[Ints, int]:
    """Each row's column in a cheapest solution, which must exist, and the arcs that the searches tried."""
    rows, columns = len(costs.first), len(room)
    lowest, highest = np.arange(columns), np.arange(columns) + 1
    for first, end in set(zip(costs.first.tolist(), _ends(costs).tolist(), strict=True)):
        lowest[first:end] = np.minimum(lowest[first:end], first)
        highest[first:end] = np.maximum(highest[first:end], end)
    start = offsets(highest - lowest + 1)
    state = _State(
        column_of=np.full(rows, OUT),
        members=np.zeros(room.sum(), np.int64),
        member_start=offsets(room),
        n_members=np.zeros(columns, np.int64),
        price=np.zeros(columns),
        moves=Bands(lowest, start, np.full(start[-1], np.inf)),
        mover=np.full(start[-1], _NOBODY, np.int32),
        distance=np.full(columns, np.inf),
        came_by=np.zeros(columns, np.int64),
        reached=np.zeros(columns, np.int64),
        is_settled=np.zeros(columns, bool),
    )
    # In order of time, each row would search the whole queue before it. Scattered, most find room nearby.
    order = np.random.default_rng(0).permutation(rows)
    return state.column_of, _add_rows(costs, state, order)


def _ends(bands: Bands) -> Ints:
    return bands.first + np.diff(bands.start) - 1


@kernel
def _add_rows(costs: Bands, state: _State, order: Ints) -> int:
    arcs = 0
    for row in order:
        column, mover, tried = _search(costs, state, row)
        arcs += tried
        while mover != row:  # back along the chain: each mover leaves a place for the one before
            left = state.column_of[mover]
            _leave(costs, state, mover)
            _join(costs, state, mover, column)
            column, mover = left, state.came_by[left]
        _join(costs, state, row, column)
    return arcs


@inner
def _search(costs: Bands, state: _State, row: int) -> tuple[int, int, int]:
    """The end of the cheapest chain of moves from `row`, the row that moves there, and the arcs tried."""
    distance, reached, price = state.distance, state.reached, state.price
    n_settled = n_reached = arcs = 0
    shortest, end, last_mover = np.inf, OUT, row
    bands, source, base = costs, row, 0.0
    while True:
        begin, out = bands.start[source], bands.start[source + 1] - 1
        arcs += out + 1 - begin
        if base + bands.value[out] < shortest:
            shortest, end, last_mover = base + bands.value[out], OUT, state.mover[out] if n_settled else row
        for at in range(begin, out):
            column = bands.first[source] + at - begin
            through = base + bands.value[at] + price[column]
            if through < min(distance[column], shortest) and not state.is_settled[column]:
                if distance[column] == np.inf:
                    reached[n_reached] = column
                    n_reached += 1
                distance[column], state.came_by[column] = through, state.mover[at] if n_settled else row
                if state.member_start[column] + state.n_members[column] < state.member_start[column + 1]:
                    shortest, end, last_mover = through, column, state.came_by[column]
        nearest = n_settled
        for at in range(n_settled + 1, n_reached):
            if distance[reached[at]] < distance[reached[nearest]]:
                nearest = at
        if nearest == n_reached or distance[reached[nearest]] >= shortest:
            break
        source = reached[nearest]
        reached[nearest], reached[n_settled] = reached[n_settled], source
        state.is_settled[source] = True
        n_settled += 1
        bands, base = state.moves, distance[source] - price[source]
    for at in range(n_reached):
        column = reached[at]
        if at < n_settled:
            price[column] += max(shortest - distance[column], 0.0)
        distance[column], state.is_settled[column] = np.inf, False
    return end, last_mover, arcs


@inner
def _join(costs: Bands, state: _State, row: int, column: int) -> None:
    state.column_of[row] = column
    if column == OUT:
        return
    state.members[state.member_start[column] + state.n_members[column]] = row
    state.n_members[column] += 1
    here = _cost(costs, row, column)
    for at in range(costs.start[row], costs.start[row + 1]):
        move = _position(state.moves, column, _column_at(costs, row, at))
        if costs.value[at] - here < state.moves.value[move]:
            state.moves.value[move], state.mover[move] = costs.value[at] - here, row


@inner
def _leave(costs: Bands, state: _State, row: int) -> None:
    """Its column's moves that were this row's go to the next cheapest member."""
    column = state.column_of[row]
    state.n_members[column] -= 1
    begin, end = state.member_start[column], state.member_start[column] + state.n_members[column]
    for place in range(begin, end):
        if state.members[place] == row:
            state.members[place] = state.members[end]
    for at in range(costs.start[row], costs.start[row + 1]):
        to = _column_at(costs, row, at)
        move = _position(state.moves, column, to)
        if state.mover[move] == row:
            least, mover = np.inf, _NOBODY
            for place in range(begin, end):
                other = state.members[place]
                extra = _cost(costs, other, to) - _cost(costs, other, column)
                if extra < least:
                    least, mover = extra, other
                    if least <= state.moves.value[move]:  # none can be cheaper than the one that left
                        break
            state.moves.value[move], state.mover[move] = least, mover


@inner
def _cost(bands: Bands, row: int, column: int) -> float:
    width = bands.start[row + 1] - 1 - bands.start[row]
    is_stored = column == OUT or 0 <= column - bands.first[row] < width
    return bands.value[_position(bands, row, column)] if is_stored else np.inf


@inner
def _position(bands: Bands, row: int, column: int) -> int:
    return bands.start[row + 1] - 1 if column == OUT else bands.start[row] + column - bands.first[row]


@inner
def _column_at(bands: Bands, row: int, position: int) -> int:
    return OUT if position == bands.start[row + 1] - 1 else bands.first[row] + position - bands.start[row]
