"""The one way to solve a Pyomo model with HiGHS. Nothing here knows about flights."""

from holdshort.methods.mip.export import model_bytes
from holdshort.methods.mip.highs import SolverError
from holdshort.methods.mip.matrix import Size, size_of
from holdshort.methods.mip.solver import Solved, Solver, solve_model

__all__ = ["Size", "Solved", "Solver", "SolverError", "model_bytes", "size_of", "solve_model"]
