"""A released path to names that live in `holdshort.airspace.limits.editing`."""

from holdshort.airspace.limits.editing import edit_program, list_programs, remove_program

__all__ = ["edit_program", "list_programs", "remove_program"]
