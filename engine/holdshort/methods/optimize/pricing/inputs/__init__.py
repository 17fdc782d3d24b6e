"""The problem as pricing reads it: its blocks, capacity cells, costs and route graph."""
