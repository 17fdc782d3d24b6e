"""Places, distances and polygons on the globe."""
