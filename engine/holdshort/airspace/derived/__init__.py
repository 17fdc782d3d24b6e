"""The pieces of the route network that `network` derives from sector polygons."""
