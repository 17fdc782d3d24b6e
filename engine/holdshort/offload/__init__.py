"""Which flights to take out of a flow-constrained area (Zhong 2012, chapter 3)."""

from holdshort.offload.crossings import crossings_of, read_crossings
from holdshort.offload.frontier import offload_frontier
from holdshort.offload.handover import plan_offloading
from holdshort.offload.result import Offloading

__all__ = ["Offloading", "crossings_of", "offload_frontier", "plan_offloading", "read_crossings"]
