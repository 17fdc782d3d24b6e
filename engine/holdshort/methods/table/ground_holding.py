"""Guastalla's ground-holding methods."""

from holdshort.methods.table.method import Method

METHODS: list[Method] = []
