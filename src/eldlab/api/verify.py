"""`eldlab.verify`, for one dispatch or one claimed cost."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from eldlab.api.keys import SystemLike, built_system
from eldlab.api.tables import DemandLike
from eldlab.referee import verify as referee
from eldlab.referee.verification import Verification
from eldlab.referee.verify import Figure


def verify(
    system: SystemLike,
    dispatch: Iterable[Any] | PathLike[str] | None = None,
    claimed: Figure | None = None,
    *,
    bound_seconds: float = 2.0,
    reported: Mapping[str, Figure] | None = None,
    claimed_emission: Figure | None = None,
    demand: "DemandLike | None" = None,
) -> Verification:
    """Recompute a dispatch, judge a claimed cost, or both, allowing for how they were rounded.

    Give figures as strings to keep their trailing zeros, which show that rounding.

    Args:
        system: As for `solve`.
        dispatch: MW. A list or an array in the units' order; a dict, Series or DataFrame labelled
            by the units' names or as P1, P2 and so on; or the path of a file. For an optimal power
            flow it holds all the controls, labelled as P2, V1, Qc10 and T11 or in that order.
        claimed: The cost in $/h, or in $ over several periods.
        bound_seconds: The time allowed for the optimum and its bound.
        reported: The "mean", "max", "std" and "trials" that go with a claimed best cost.
        claimed_emission: The emission that goes with the claimed cost. They are judged as a pair.
        demand: As for `solve`.

    Returns:
        The `Verification`, with its `verdict` and the `faults` behind it.

    Example:
        >>> import eldlab
        >>> eldlab.verify("ieee40", claimed="121409.17").verdict
        'wrong'
    """
    return referee.verify(
        built_system(system, demand),
        dispatch,
        claimed,
        bound_seconds=bound_seconds,
        reported=reported,
        claimed_emission=claimed_emission,
    )
