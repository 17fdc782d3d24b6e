"""The tabs of the panel beside the map."""
