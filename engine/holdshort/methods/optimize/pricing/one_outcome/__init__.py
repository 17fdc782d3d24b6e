"""Pricing an aircraft's day when there is no forecast."""
