"""The north-eastern United States on a summer afternoon."""

from datetime import UTC, datetime, timedelta

from holdshort.airspace.limits.adding import ground_delay_program
from holdshort.samples.day import clear_sample
from holdshort.samples.schedule import Carrier, Demand
from holdshort.scenario import Costs, Front, Scenario

_MIDNIGHT = datetime(2026, 7, 8, tzinfo=UTC)
_AIRPORTS = (
    "ACK ALB BDL BGR BOS BTV BUF BWI CLE CLT CMH CRW CVG DAY DCA DTW EWR GRR GSO IAD IND JFK LEX LGA MDT MHT "
    "ORF PHL PIT PVD PWM RDU RIC ROA ROC SDF SYR TYS"
)
_OUTLINE = [
    (-87.4, 37.2), (-87.4, 41.6), (-86.6, 44.0), (-81.5, 44.4), (-76.5, 45.1), (-71.5, 45.9), (-67.6, 45.7),
    (-67.2, 43.4), (-68.6, 40.4), (-72.4, 38.2), (-74.6, 35.0), (-79.5, 34.1), (-84.8, 34.7),
]  # fmt: skip
_CARRIERS = (
    Carrier("Alder", 0.26, {"CLT": 3, "PHL": 2}, usual_leg_nm=500),
    Carrier("Birch", 0.23, {"DTW": 3, "LGA": 2}, usual_leg_nm=500),
    Carrier("Cedar", 0.20, {"EWR": 3, "IAD": 2}, usual_leg_nm=500),
    Carrier("Dogwood", 0.14, {"BOS": 3, "JFK": 2}, usual_leg_nm=500),
    Carrier("Elm", 0.11, {"BWI": 2, "DCA": 1, "RDU": 1}, bank_minutes=None, usual_leg_nm=400),
    Carrier("Fir", 0.06, {"PIT": 1}, bank_minutes=120, usual_leg_nm=300),
)


def _zulu(hour: float) -> datetime:
    return _MIDNIGHT + timedelta(hours=hour)


def northeast() -> Scenario:
    demand = Demand(_zulu(9), 2_000, _CARRIERS, first_hour=6, last_hour=21.5, seed=2)
    squall = Front(
        name="Squall line",
        line=((-76.3, 42.3), (-77.1, 40.5), (-78.6, 38.9)),
        width_nm=25,
        start=_zulu(18),
        until=_zulu(21.5),
        heading_deg=100,
        speed_kt=25,
        recovery_minutes=45,
    )
    showers = Front(
        name="Scattered storms",
        area=((-81.9, 36.3), (-80.2, 37.2), (-78.9, 36.7), (-79.6, 35.3), (-81.4, 34.9)),
        start=_zulu(19),
        until=_zulu(22.5),
        heading_deg=70,
        speed_kt=15,
        severity=0.4,
        recovery_minutes=30,
    )
    day = clear_sample(demand, _AIRPORTS.split(), _OUTLINE, 54).replace(
        name="Northeast: an afternoon squall line",
        description="Made-up flights, carriers, sectors, rates and weather at real airports. A squall line "
        "nears Washington, storms dot the Carolinas, and low cloud slows Newark and Boston.",
        costs=Costs(long_delay=0.25),
        fronts=(squall, showers),
    )
    day = ground_delay_program(day, "BOS", _zulu(19), _zulu(23), "40%")
    return ground_delay_program(day, "EWR", _zulu(17), _zulu(23), "40%")
