"""Made-up flights between real airports, on the bundled airspace."""

import io
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely

import holdshort
from holdshort.airspace.published import center_shapes, load_airspace, resolve_route
from holdshort.files.reading.inputs import InputFile
from holdshort.scenario import Front, Sector
from tests.support.maps import EARTH, NM, FrontJudge, at

MINUTES = {
    ("ORD", "DEN"): 130,
    ("DEN", "ORD"): 115,
    ("STL", "MCI"): 42,
    ("MSP", "DFW"): 120,
    ("ATL", "DEN"): 165,
}


def schedule():
    rows = [
        (f"{carrier}{100 * number + leg}", carrier, origin, destination, at(20 * leg), at(20 * leg + minutes))
        for number, ((origin, destination), minutes) in enumerate(MINUTES.items(), 1)
        for leg, carrier in enumerate(["AA", "UA", "AA", "UA"])
    ]
    table = pd.DataFrame(rows, columns=["flight", "carrier", "origin", "destination", "departure", "arrival"])
    text = io.StringIO()
    table.assign(tail="N" + table["flight"]).to_csv(text, index=False)
    return text.getvalue()


@cache
def open_sky():
    """With the centers as its sectors, and no limits."""
    day = holdshort.import_flights(InputFile.of_bytes("day.csv", schedule().encode()), airspace="us").scenario
    shapes = center_shapes(load_airspace())
    return day.replace(
        sectors=tuple(Sector(name, shapely.geometry.mapping(shape)) for name, shape in shapes.items()),
        airports=day.airports.assign(arrival_rate=np.nan, departure_rate=np.nan),
        envelopes=(),
    )


def wall(lon=-99.0, south=38.0, north=43.5, **more):
    """Across the routes to and from Denver, for longer than a flight may wait."""
    line = ((lon, south), (lon, north))
    return Front(name="Wall", line=line, **{"start": at(0), "until": at(600), **more})


def true_crossings(plan, front, cruise_ft):
    """The flights that the front catches less than 5,000 ft above its tops, by their `route` as filed.

    The route's text is resolved again and measured on the ellipsoid. During each link, an aircraft is
    taken to be all over its stretch of the route. `cruise_ft` gives a height for a flight and a distance.
    """
    judge, airspace, flat = FrontJudge(front), load_airspace(), plan.instance.flat
    places = {code: (lon, lat) for code, lon, lat in flat.airports[["airport", "lon", "lat"]].to_numpy()}
    nodes = places | {
        name: (lon, lat) for name, lon, lat in flat.waypoints[["waypoint", "lon", "lat"]].to_numpy()
    }
    times = pd.date_range(front.start, front.until, freq="140s", inclusive="left")
    shapes = np.array([judge.shape(time) for time in times])
    shapely.prepare(shapes)
    anywhere = shapely.union_all(shapes).buffer(1)
    shapely.prepare(anywhere)
    legs, caught, tracks = plan.trajectories, [], {}
    legs = legs[(legs["exit"] > front.start) & (legs["enter"] < front.until)]
    rows_of, legs = legs.groupby("flight").indices, legs[["from", "to", "enter", "exit"]].to_numpy()
    for flight in plan.flights[plan.flights["flight"].isin(list(rows_of))].itertuples():
        key = flight.route, flight.origin, flight.destination
        if key not in tracks:
            points = _every_two_miles(resolve_route(airspace, *key, places).points)
            xy = judge.flat(points)
            flown = np.append(0, np.cumsum(EARTH.inv(*points[:-1].T, *points[1:].T)[2])) / NM
            tracks[key] = xy, flown, shapely.intersects_xy(anywhere, *xy.T)
        xy, flown, is_near = tracks[key]
        if not is_near.any():
            continue
        apart = EARTH.inv(*places[flight.origin], *places[flight.destination])[2] / NM
        height = np.minimum(300 * np.minimum(flown, flown[-1] - flown), cruise_ft(flight.flight, apart))
        is_near = is_near & (height < (front.tops_ft or np.inf) + 5000 - 300)  # 300: the ellipsoid's share
        for here, there, enter, leave in legs[rows_of[flight.flight]]:
            first, last = (np.hypot(*(xy - judge.flat(np.array(nodes[n]))).T).argmin() for n in (here, there))
            stretch = xy[first : last + 1][is_near[first : last + 1]]
            during = shapes[(enter <= times) & (times < leave)]
            if len(stretch) and shapely.intersects(during, shapely.multipoints(stretch)).any():
                caught.append(flight.flight)
    return sorted(set(caught))


def _every_two_miles(points):
    parts = [points[:1]]
    for here, there in pairwise(points):
        count = int(EARTH.inv(*here, *there)[2] / NM / 2) + 1
        parts += [np.array(EARTH.npts(*here, *there, count)), there[None]]
    return np.vstack(parts)


def stated_cruise_ft(_flight, nm):
    """As the manual gives it, for distances on a sphere, which may be 0.5% more than the ellipsoid's."""
    return round(np.interp(1.005 * nm, [0, 100, 200, 300, 500, 1000], [5, 14, 24, 31, 35, 37])) * 1000
