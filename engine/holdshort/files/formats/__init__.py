"""Holdshort's own formats: scenarios, initiatives, plans, runs and records."""
