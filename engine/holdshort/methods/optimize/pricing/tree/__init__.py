"""Pricing an aircraft's day under a forecast, or from a time."""
