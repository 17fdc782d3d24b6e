"""Polygons to a network; fronts to capacity."""
