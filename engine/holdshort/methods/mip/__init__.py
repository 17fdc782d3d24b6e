"""The one way to solve a Pyomo model with HiGHS. Nothing here knows about flights."""

from holdshort.methods.mip.export import model_bytes
from holdshort.methods.mip.highs import SolverError
from holdshort.methods.mip.matrix import OutOfTimeError, Size, size_of
from holdshort.methods.mip.solver import Solved, Solver, solve_model

__all__ = [
    "OutOfTimeError",
    "Size",
    "Solved",
    "Solver",
    "SolverError",
    "model_bytes",
    "size_of",
    "solve_model",
]
