"""The case of the lessons on prices: eastbound traffic over twelve sectors, with a storm in the middle."""

from dataclasses import dataclass
from itertools import product

import pandas as pd

from holdshort.lessons.cases import MADE_UP, START, Knobs, airports_table, capacity_table, flights_table, knob
from holdshort.scenario import Costs, Limits, Scenario, Sector

COLUMNS, ROWS = "ABCD", 3
WEST, SOUTH, WIDE, HIGH = -103.0, 37.0, 2.2, 1.7  # degrees
ACROSS, CORNER = 15, 10  # minutes through a sector
STORM_SECTORS, STORM_MINUTES = ("B2", "C2"), (20, 90)
Point = tuple[float, float]  # in sectors, east and north
AIRPORTS: dict[Point, str] = {
    (0, 0.5): "SW",
    (0, 1.5): "WEST",
    (0, 2.5): "NW",
    (4, 0.5): "SE",
    (4, 1.5): "EAST",
    (4, 2.5): "NE",
}
MARKETS = [("WEST", "EAST"), ("NW", "EAST"), ("WEST", "SE"), ("SW", "NE"), ("WEST", "EAST"), ("NW", "NE")]


@dataclass(frozen=True)
class Corridor(Knobs):
    flights: int = knob(14, "Flights", 6, 20)
    capacity: int = knob(3, "Sector capacity", 2, 6)
    storm_capacity: int = knob(1, "In the storm (B2, C2)", 0, 2)
    air_cost: float = knob(2.0, "Cost of an air minute", 1.0, 5.0, 0.5)

    def scenario(self) -> Scenario:
        """Waypoints are the middles of the sectors' sides. The schedule has no time to spare."""
        sectors = []
        links: list[tuple[Point, Point, str, int]] = []
        for (x, column), y in product(enumerate(COLUMNS), range(ROWS)):
            name = f"{column}{y + 1}"
            corners = [_place(x + dx, y + dy) for dx, dy in [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
            sectors.append(Sector(name, {"type": "Polygon", "coordinates": [corners]}, self.capacity))
            west, east = (x, y + 0.5), (x + 1, y + 0.5)
            links.append((west, east, name, ACROSS))
            for side in [(x + 0.5, edge) for edge in (y, y + 1) if 0 < edge < ROWS]:
                links += [(west, side, name, CORNER), (side, east, name, CORNER)]
        points = sorted({point for link in links for point in link[:2]})
        names = {point: AIRPORTS.get(point, f"W{number + 1}") for number, point in enumerate(points)}
        waypoints = [(name, *_place(*point)) for point, name in names.items() if point not in AIRPORTS]
        legs = [
            (f"F{f + 1:02}", *MARKETS[f % len(MARKETS)], f // 2 * 5, f // 2 * 5 + len(COLUMNS) * ACROSS)
            for f in range(self.flights)
        ]
        return Scenario(
            name="Lesson: a storm in a corridor",
            description=MADE_UP,
            start=START,
            flights=flights_table(legs),
            airports=airports_table({name: _place(*point) for point, name in AIRPORTS.items()}),
            sectors=tuple(sectors),
            links=pd.DataFrame(
                [(names[a], names[b], *rest) for a, b, *rest in links],
                columns=["from", "to", "sector", "minutes"],
            ),
            waypoints=pd.DataFrame(waypoints, columns=["waypoint", "lon", "lat"]),
            capacity=capacity_table(
                [("sector", name, *STORM_MINUTES, self.storm_capacity) for name in STORM_SECTORS]
            ),
            costs=Costs(air=self.air_cost),
            limits=Limits(
                max_delay_minutes=120, max_air_delay_minutes=20, max_holding_minutes=0, cancellations=False
            ),
        )


def _place(x: float, y: float) -> tuple[float, float]:
    return round(WEST + x * WIDE, 3), round(SOUTH + y * HIGH, 3)
