"""SciPy's SLSQP on scaled unknowns: Kraft, "A Software Package for Sequential Quadratic
Programming" (1988). It first assumes a curvature of 1 everywhere, so making that true by the
`scale` saves most of its steps.
"""

from collections.abc import Callable

from scipy.optimize import Bounds, minimize

from eldlab.arrays import Floats

_MOST_ITERATIONS = 1000


def scaled_minimum(
    *,
    value: Callable[[Floats], float],
    gradient: Callable[[Floats], Floats],
    room: Callable[[Floats], Floats],
    room_jacobian: Callable[[Floats], Floats],
    start: Floats,
    lower: Floats,
    upper: Floats,
    scale: Floats,
    tolerance: float,
    watch: Callable[[Floats], object],
) -> Floats:
    """The last point of minimising `value` where `room` >= 0. `watch` sees each step's point."""
    last = minimize(
        lambda z: value(z * scale),
        start / scale,
        method="SLSQP",
        jac=lambda z: gradient(z * scale) * scale,
        bounds=Bounds(lower / scale, upper / scale),
        constraints={
            "type": "ineq",
            "fun": lambda z: room(z * scale),
            "jac": lambda z: room_jacobian(z * scale) * scale,
        },
        callback=lambda z: watch(z * scale),
        options={"ftol": tolerance, "maxiter": _MOST_ITERATIONS},
    )
    return last.x * scale
