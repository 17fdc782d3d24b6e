"""Columns, each of which is one aircraft's schedule, and how they are made."""
