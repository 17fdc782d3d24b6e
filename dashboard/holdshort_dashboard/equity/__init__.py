"""The tabs of the Equity page."""
