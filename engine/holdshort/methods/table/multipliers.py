"""The methods that relax constraints with Lagrange multipliers."""

from holdshort.methods.table.method import Method

METHODS: list[Method] = []
