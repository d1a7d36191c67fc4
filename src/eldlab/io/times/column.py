"""One column of times, as text and perhaps as numbers."""

import re
from dataclasses import dataclass
from functools import cached_property

from eldlab.io.times.dates import day_readings
from eldlab.io.times.figures import Figures
from eldlab.io.times.reading import Hours
from eldlab.io.times.stamps import has_clock
from eldlab.io.times.titles import TimeTitle

_COMPACT_DATE = re.compile(r"\d{8}")


@dataclass(frozen=True)
class TimeColumn:
    """`figures` are its cells as numbers, if they all are, without any label."""

    title: TimeTitle
    texts: list[str]
    figures: Figures | None

    @cached_property
    def has_clock(self) -> bool:
        if not any(map(has_clock, self.texts[:2])):
            return False
        if self.figures is None:
            return True
        # 2030011500 is an hour of 2030, unless its column can only be Unix time.
        dates = [text[:8] for text in self.texts]
        return all(map(has_clock, self.texts)) and bool(day_readings(dates))

    @cached_property
    def days(self) -> list[Hours]:
        """Its readings as dates, if it has any. Among numbers, only 20300115 is a date."""
        if self.figures and not _COMPACT_DATE.fullmatch(self.texts[0]):
            return []
        return day_readings(self.texts)

    @property
    def is_constant(self) -> bool:
        return len(self.texts) > 1 and len(set(self.texts)) == 1
