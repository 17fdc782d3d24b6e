"""The contiguous United States for a whole day."""

from datetime import UTC, datetime, timedelta

from holdshort.airspace.limits.adding import ground_delay_program
from holdshort.samples.day import clear_sample
from holdshort.samples.schedule import Carrier, Demand
from holdshort.scenario import Costs, Front, Scenario

_MIDNIGHT = datetime(2026, 7, 8, tzinfo=UTC)
_OUTLINE = [
    (-125.8, 49.3), (-95.0, 49.4), (-88.0, 48.6), (-83.5, 46.8), (-79.0, 45.2), (-74.5, 45.5), (-69.6, 47.8),
    (-67.2, 47.4), (-66.0, 44.4), (-68.6, 40.4), (-72.6, 38.0), (-74.2, 34.6), (-77.6, 31.0), (-78.4, 26.4),
    (-80.0, 24.0), (-83.0, 24.0), (-86.0, 27.0), (-93.0, 27.2), (-97.0, 25.3), (-99.6, 25.9), (-101.6, 28.6),
    (-104.4, 28.8), (-107.0, 30.9), (-111.2, 30.8), (-118.2, 31.9), (-121.8, 34.2), (-125.4, 40.0),
]  # fmt: skip
_CARRIERS = (
    Carrier("Alder", 0.22, {"DFW": 9, "CLT": 7, "PHX": 3, "PHL": 3, "MIA": 2}),
    Carrier("Birch", 0.21, {"ATL": 10, "MSP": 4, "DTW": 4, "SLC": 3, "LGA": 2}),
    Carrier("Cedar", 0.19, {"ORD": 7, "DEN": 7, "IAH": 4, "EWR": 3, "SFO": 2, "IAD": 2}),
    Carrier("Dogwood", 0.06, {"BOS": 3, "JFK": 3, "FLL": 1}, usual_leg_nm=1_200),
    Carrier("Elm", 0.19, {"MDW": 3, "BWI": 3, "LAS": 3, "DAL": 2, "BNA": 2, "OAK": 2}, None, 500),
    Carrier("Fir", 0.07, {"SEA": 5, "LAX": 3, "PDX": 1}, usual_leg_nm=900),
    Carrier("Ginkgo", 0.04, {"MCO": 2, "LAS": 1, "TPA": 1}, None, 1_200),
    Carrier("Hazel", 0.02, {"STL": 1}, 120, 400),
)


def _zulu(hour: float) -> datetime:
    return _MIDNIGHT + timedelta(hours=hour)


def national() -> Scenario:
    demand = Demand(_zulu(9), 19_000, _CARRIERS, first_hour=5.75, last_hour=22, seed=3)
    squall = Front(
        name="Midwest squall line",
        line=((-90.0, 43.4), (-91.0, 41.0), (-93.0, 38.6)),
        width_nm=30,
        start=_zulu(18),
        until=_zulu(21.5),
        heading_deg=100,
        speed_kt=35,
        recovery_minutes=45,
    )
    storms = Front(
        name="Georgia storms",
        area=((-86.6, 33.9), (-85.0, 34.7), (-83.7, 33.9), (-84.4, 32.3), (-86.2, 32.2)),
        start=_zulu(19),
        until=_zulu(23),
        heading_deg=70,
        speed_kt=15,
        severity=0.35,
        recovery_minutes=30,
    )
    day = clear_sample(demand, None, _OUTLINE, 240).replace(
        name="National: a Midwest squall line",
        description="Made-up flights, carriers, sectors, rates and weather at real airports. A squall line "
        "heads for Chicago, storms sit over Atlanta, and low cloud slows San Francisco and Newark.",
        costs=Costs(long_delay=0.25),
        fronts=(squall, storms),
    )
    day = ground_delay_program(day, "SFO", _zulu(15), _zulu(19), "50%")
    return ground_delay_program(day, "EWR", _zulu(18), _zulu(24), "60%")
