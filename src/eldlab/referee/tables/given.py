"""What the user says of the system that a table is for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from eldlab.errors import InputError
from eldlab.model.system import System

Builder = Callable[[str | None, float | None], System]

_ANY_DEMAND = 1.0  # MW


@dataclass(frozen=True)
class Given:
    """`build` makes a built-in system by its name, at a demand. None stands for the user's choice.

    Without `has_system` it is found from the figures, and without `demand` that is assumed.
    `trials` is the number behind every mean and deviation, where the table gives none.
    """

    build: Builder
    has_system: bool
    demand: float | None
    bound_seconds: float = 2.0
    trials: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "build", cache(self.build))  # equal systems must be one object

    @property
    def system(self) -> System:
        """The user's choice. If it has no demand, as when the table is to give it, any will do."""
        try:
            return self.build(None, None)
        except InputError:
            if self.demand is not None:
                raise
            return self.build(None, _ANY_DEMAND)

    @property
    def unit_names(self) -> list[str]:
        return [unit.name for unit in self.system.units] if self.has_system else []
