"""Our spherical trigonometry against PROJ's."""

import numpy as np
import pyproj
import pytest

from holdshort.airspace.globe.sphere import EARTH_RADIUS_NM, reached


@pytest.mark.parametrize("start", [(-73.9, 40.8), (179.0, -35.0)])
def test_a_circle_is_where_proj_puts_it(start):
    courses = np.arange(0, 360, 30.0)
    lon, lat, _ = pyproj.Geod(a=EARTH_RADIUS_NM, f=0).fwd(*np.broadcast_arrays(*start, courses, 1425.0))
    assert reached(*start, courses, 1425) == pytest.approx(np.column_stack([lon, lat]))
