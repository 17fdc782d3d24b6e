"""The whole problem as one time-expanded integer program, for small scenarios."""
