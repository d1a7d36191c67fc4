"""Small turns of phrase."""

from collections.abc import Sequence


def plural(noun: str, count: float) -> str:
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(noun, count)}"


def joined(items: Sequence[str]) -> str:
    """
    >>> joined(["A"]), joined(["A", "B", "C"])
    ('A', 'A, B and C')
    """
    if len(items) == 1:
        return items[0]
    return f"{', '.join(items[:-1])} and {items[-1]}"


def measure_in_words(name: str) -> str:
    return {"voltage_deviation": "voltage deviation", "l_index": "L-index"}.get(name, name)


def best_word(sign: int) -> str:
    """For a result of this `sign`."""
    return "lowest" if sign > 0 else "highest"
