"""The functions of `cost.py`, compiled for kernels to call."""

from holdshort.instance import cost
from holdshort.runtime.compiled import inlined

delay_cost = inlined(cost.delay_cost)
most_delay = inlined(cost.most_delay)
