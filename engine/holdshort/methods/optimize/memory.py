import numpy as np
from holdshort.methods.optimize.relaxation import Relaxation


def remember(root):
    return None


def recall(problem, warm):
    plain = problem.without_equity() if problem.goal.equity.is_active else problem
    n = len(problem.grounded)
    v, d = problem.pricer.price(
        np.arange(n),
        plain.goal.objective(problem.grounded) * (1 + 1e-9) + 1,
        np.zeros(len(problem.cells)),
        problem.cells.capacity,
        plain.goal.tariff(np.zeros(0)),
    )
    return Relaxation(plain, d, np.ones(n)), None
