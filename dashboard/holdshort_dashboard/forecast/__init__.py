"""The tabs of the Forecast page."""
