"""`optimize`: column generation over whole aircraft, a dive, and a neighbourhood search."""
