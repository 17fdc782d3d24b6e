"""Distance on the globe, apart from `geometry` so that it can be had without importing shapely."""

import numpy as np

from holdshort.arrays import Floats

EARTH_RADIUS_NM = 3440.065


def great_circle_nm(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    lat1, lon1, lat2, lon2 = (np.radians(degrees) for degrees in (lat1, lon1, lat2, lon2))
    chord = np.sin((lat2 - lat1) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_NM * np.arcsin(np.sqrt(np.clip(chord, 0, 1)))


def reached(lon: float, lat: float, courses: Floats, nm: float) -> Floats:
    """[course, (lon, lat)]: where great circles on these true courses are after so many miles."""
    course, angle, start = np.radians(courses), nm / EARTH_RADIUS_NM, np.radians(lat)
    sine = np.sin(start) * np.cos(angle) + np.cos(start) * np.sin(angle) * np.cos(course)
    east = np.arctan2(np.sin(course) * np.sin(angle) * np.cos(start), np.cos(angle) - np.sin(start) * sine)
    return np.column_stack([(lon + np.degrees(east) + 180) % 360 - 180, np.degrees(np.arcsin(sine))])
