"""The search of one flight's routes at given dual prices."""
