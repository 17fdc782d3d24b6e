"""Small maps, and geometry that shares no code with the engine's."""

from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely
from pyproj import Geod, Proj

from holdshort.scenario import Scenario, Sector

START = datetime(2026, 7, 8, 12, tzinfo=UTC)
EARTH = Geod(ellps="WGS84")
NM = 1852


def at(minutes):
    return START + timedelta(minutes=minutes)


def polygon(name, *corners, capacity=None):
    return Sector(name, {"type": "Polygon", "coordinates": [[*corners, corners[0]]]}, capacity)


def box(name, west, south, east, north, capacity=None):
    return polygon(name, (west, south), (east, south), (east, north), (west, north), capacity=capacity)


def wrapped(lon):
    return (lon + 180) % 360 - 180


def chessboard(west=-100, south=36, capacity=None):
    """Five by four sectors, each 2° by 1.5°."""
    corners = [(x, y, west + 2 * x, south + 1.5 * y) for x in range(5) for y in range(4)]
    return tuple(box(f"S{x}{y}", wrapped(w), s, wrapped(w + 2), s + 1.5, capacity) for x, y, w, s in corners)


def day(places, pairs=None, departures=(0,), rate=np.nan, **parts):
    """A flight at each departure for each pair of places, by default every pair. None has spare time."""
    pairs = pairs or [(a, b) for a in places for b in places if a != b]
    flights = [(f"{a}{b}{t}", "XX", a, b, at(t), at(t + 5)) for a, b in pairs for t in departures]
    airports = [(code, lon, lat, rate, rate) for code, (lon, lat) in places.items()]
    return Scenario(
        start=START,
        flights=pd.DataFrame(
            flights, columns=["flight", "carrier", "origin", "destination", "departure", "arrival"]
        ),
        airports=pd.DataFrame(airports, columns=["airport", "lon", "lat", "arrival_rate", "departure_rate"]),
        **parts,
    )


def positions(flat):
    tables = (flat.waypoints.set_index("waypoint"), flat.airports.set_index("airport"))
    return {name: (lon, lat) for table in tables for name, lon, lat in table[["lon", "lat"]].itertuples()}


def nm_between(here, there):
    return EARTH.inv(*here, *there)[2] / NM


def straight(here, there, steps=14):
    """[step, lon and lat] for one pair of places, or [step, pair, lon and lat] for many."""
    here, end = np.array(here, float), np.array(there, float)
    end[..., 0] = here[..., 0] + wrapped(end[..., 0] - here[..., 0])
    return np.linspace(here, end, steps)


def geodesic(here, there, steps=14):
    here, there = np.array(here, float), np.array(there, float)
    bearing, _, metres = EARTH.inv(*here.T, *there.T)
    lon, lat, bearing, metres = np.broadcast_arrays(*here.T, bearing, np.linspace(0, metres, steps))
    return np.stack(EARTH.fwd(lon, lat, bearing, metres)[:2], axis=-1)


def route_stretch(instance):
    """Each flight's usual route over its great circle."""
    net, flights = instance.network, instance.flights
    length = EARTH.inv(net.lon[net.source], net.lat[net.source], net.lon[net.target], net.lat[net.target])[2]
    origin, destination = flights.origin, flights.destination
    direct = EARTH.inv(net.lon[origin], net.lat[origin], net.lon[destination], net.lat[destination])[2]
    return np.array([length[instance.usual_route(f)].sum() for f in range(len(flights))]) / direct


class FrontJudge:
    """Measures in a plane about the front, which it moves in short geodesic steps on the ellipsoid."""

    def __init__(self, front):
        self.front = front
        lon, lat = (front.line or front.area)[0]
        self.plane = Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84", units="kmi")

    def shape(self, time):
        front = self.front
        lon, lat = np.array(front.line or (*front.area, front.area[0])).T
        metres = front.speed_kt * NM * (time - front.start).total_seconds() / 3600
        for _ in range(8):
            lon, lat, _ = EARTH.fwd(
                lon, lat, *(np.full(len(lon), x) for x in (front.heading_deg, metres / 8))
            )
        vertices = list(zip(lon, lat, strict=True))
        edge = self.flat(np.vstack([straight(a, b) for a, b in pairwise(vertices)]))
        return shapely.LineString(edge).buffer(front.width_nm / 2) if front.line else shapely.Polygon(edge)

    def flat(self, points):
        return np.stack(self.plane(points[..., 0], points[..., 1]), axis=-1)

    def paths(self, links, places):
        """Each row's link, drawn both ways."""
        row, ends = pd.MultiIndex.from_frame(links[["from", "to"]]).factorize()
        here, there = ([places[pair[side]] for pair in ends] for side in (0, 1))
        ways = [
            shapely.linestrings(self.flat(way(here, there)).swapaxes(0, 1)) for way in (straight, geodesic)
        ]
        return shapely.multilinestrings(np.stack(ways, axis=1))[row]

    def crossings(self, plan):
        """The rows of the plan's trajectories that are on a link while the front lies across it."""
        flat, legs = plan.instance.flat, plan.trajectories
        legs = legs[(legs["exit"] > self.front.start) & (legs["enter"] < self.front.until)]
        paths, caught = self.paths(legs, positions(flat)), np.zeros(len(legs), bool)
        for time in pd.date_range(self.front.start, self.front.until, freq="140s", inclusive="left"):
            aboard = ((legs["enter"] <= time) & (time < legs["exit"])).to_numpy()
            shape = self.shape(time)
            shapely.prepare(shape)
            caught[aboard] |= shapely.intersects(shape, paths[aboard])
        return legs[caught]
