"""The methods that end in one integer program over the whole airspace."""

from holdshort.methods.table.method import Method

METHODS: list[Method] = []
