"""A concave maximum over the input distribution, with a certificate that it is global.

The program is: maximise y_0 over a distribution p and free variables y, subject to A y <= h(p).
Each h_i is concave and of the form h_i(p) = p . g_i(p), where the plane p' . g_i(p) lies above
h_i(p') everywhere. A local solver finds p. Replacing h by such planes gives a linear program
whose value no input can beat, and planes are added until it meets the value that p attains.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, linprog, minimize

from gskey.converse.weights import TIGHT
from gskey.inputs import Floats

# HiGHS treats slopes below 1e-9 as zero, so a much smaller gap cannot always be closed.
GAP = 1e-7
_MAX_ROUNDS = 500
# Slopes are unbounded where an input is never used, so planes touch just inside the simplex.
_FLOOR = 1e-13


@dataclass(frozen=True, eq=False)
class InputBound:
    """A bound maximised over Alice's input.

    Attributes:
        rate: Key bits per symbol at ``input_law``.
        ceiling: A value that no input exceeds, at most 1e-7 above ``rate``.
        input_law: The best input distribution found.
    """

    rate: float
    ceiling: float
    input_law: Floats


def maximise(planes: Callable[[Floats], Floats], rows: Floats, size: int) -> InputBound:
    """Solve the program: ``rows`` is A, and ``planes(p)`` has the row g_i(p) for each of them."""
    best = law = _local_optimum(planes, rows, size)
    attained, cuts = -np.inf, []
    for _ in range(_MAX_ROUNDS):
        slopes = planes(law)
        value, _ = _linear_optimum(rows, (slopes @ law)[:, None])
        if value > attained:
            attained, best = value, law
        cuts.append(slopes)
        ceiling, suggestion = _linear_optimum(np.tile(rows, (len(cuts), 1)), np.vstack(cuts))
        if ceiling - attained <= GAP:
            return InputBound(max(0.0, attained), max(0.0, ceiling, attained), best)
        # The suggestion is often a corner, where a plane is too steep to be of use.
        law = _inside((best + suggestion) / 2)
    raise ArithmeticError(
        f"the maximum lies from {attained} to {ceiling}, and was not narrowed down"
    )


def _inside(law: Floats) -> Floats:
    raised = np.maximum(law, _FLOOR)
    return np.asarray(raised / raised.sum())


def _linear_optimum(rows: Floats, slopes: Floats) -> tuple[float, Floats]:
    """The largest y_0 with rows @ y <= slopes @ p for a distribution p, and that p."""
    free, size = rows.shape[1], slopes.shape[1]
    solution = linprog(
        -np.eye(1, free + size)[0],
        A_ub=np.hstack([rows, -slopes]),
        b_ub=np.zeros(len(rows)),
        A_eq=[[0.0] * free + [1.0] * size],
        b_eq=[1.0],
        bounds=[(None, None)] * free + [(0.0, None)] * size,
        options=TIGHT,
    )
    if solution.x is None:
        raise ArithmeticError(f"the program over the input was not solved: {solution.message}")
    return float(solution.x[0]), solution.x[free:]


def _local_optimum(planes: Callable[[Floats], Floats], rows: Floats, size: int) -> Floats:
    free = rows.shape[1]
    total = np.r_[np.zeros(free), np.ones(size)]

    def loss(point: Floats) -> float:
        return -float(point[0])

    def loss_slopes(point: Floats) -> Floats:
        return -np.eye(1, point.size).ravel()

    def slack(point: Floats) -> Floats:
        return planes(_inside(point[free:])) @ point[free:] - rows @ point[:free]

    def slack_slopes(point: Floats) -> Floats:
        return np.hstack([-rows, planes(_inside(point[free:]))])

    constraints: list[LinearConstraint | NonlinearConstraint] = [
        NonlinearConstraint(slack, 0.0, np.inf, jac=slack_slopes),
        LinearConstraint(total, 1.0, 1.0),
    ]
    limits = Bounds(np.r_[np.full(free, -np.inf), np.zeros(size)], np.inf)
    solution = minimize(
        loss,
        total / size,
        jac=loss_slopes,
        method="SLSQP",
        bounds=limits,
        constraints=constraints,
        options={"ftol": 1e-15, "maxiter": 200},
    )
    # Convergence is not required here: the certificate judges the point, and improves it.
    return _inside(np.nan_to_num(solution.x[free:]))
