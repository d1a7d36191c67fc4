"""Sort the lines of a pasted table into its header, its body and the words around it."""

from dataclasses import dataclass, field
from statistics import multimode

from eldlab.errors import InputError
from eldlab.io.formats.pasted.spans import Lines
from eldlab.io.tables.results.figures import is_blank, is_figure, is_in_mw, looks_like_figure
from eldlab.io.tables.results.labels import read_label
from eldlab.io.tables.results.prose import goes_on_from, is_aside, starts_another_table
from eldlab.io.tables.results.vocabulary import heads_periods, heads_units, is_corner

NO_HEADER = "it has no header. Add a line that names its columns."
_NO_FIGURES = "no figures were found in it."
_TWO_TABLES = (
    "it seems to hold two tables, since '{}' stands among its figures. Give one at a time."
)


@dataclass
class Sections:
    """`further` holds blocks that go on with more units, each under a header of its own."""

    header: Lines
    body: Lines
    captions: list[str]
    further: list["Sections"] = field(default_factory=list)

    @property
    def width(self) -> int:
        """Of most lines with figures. One that is longer has a cell too many."""
        return max(multimode(len(line) for line in self.body if _is_data(line)), default=1)


def sections_of(lines: Lines) -> Sections:
    lines, after_gap = _without_gaps(lines)
    if all(len(line) == 1 for line in lines):
        return _single_column(lines)
    data = [k for k, line in enumerate(lines) if _is_data(line)]
    if not data:
        raise InputError(_NO_FIGURES)
    start = data[0]
    while start > 1 and _is_group_heading(lines[start - 1]) and _has_header(lines[: start - 1]):
        start -= 1
    top = start
    while top > 0 and _may_be_header(lines[top - 1]):
        top -= 1
        if top in after_gap and start not in after_gap:
            break
    if top == start:
        raise InputError(NO_HEADER)

    first = Sections(lines[top:start], [], [text_of(line) for line in lines[:top]])
    block = first
    for number, line in enumerate(lines[start:], start):
        if _is_data(line):
            block.body.append(line)
        elif number > data[-1] and not _may_end_body(line, lines[number - 1]):
            first.captions.append(text_of(line))
        elif is_aside(" ".join(line)) or is_aside(text_of(line)):
            if starts_another_table(text_of(line)):
                raise InputError(_TWO_TABLES.format(text_of(line)[:60]))
            first.captions.append(text_of(line))
        elif line in block.header:
            continue  # it is printed again on the next page
        elif _names_units(line):
            block = Sections([line], [], [])
            first.further.append(block)
        elif _is_second_header(line, first):
            raise InputError(_TWO_TABLES.format(text_of(line)[:60]))
        else:
            block.body.append(line)
    return first


def _without_gaps(lines: Lines) -> tuple[Lines, set[int]]:
    """The lines with a letter or a digit in them, and the places of those below an empty line."""
    kept: Lines = []
    after_gap = set()
    for line in lines:
        if not line:
            after_gap.add(len(kept))
        elif any(character.isalnum() for cell in line for character in cell):
            kept.append(_trimmed(line))
    return kept, after_gap


def _single_column(lines: Lines) -> Sections:
    start = next((k for k, (cell,) in enumerate(lines) if is_figure(cell)), None)
    if not start:
        raise InputError(_NO_FIGURES if start is None else NO_HEADER)
    below = lines[start:]
    around = [*lines[: start - 1], *(line for line in below if is_aside(line[0]))]
    body = [line for line in below if not is_aside(line[0])]
    return Sections([lines[start - 1]], body, [text for (text,) in around])


def text_of(line: list[str]) -> str:
    """A cell that spans several columns is there once."""
    return " ".join(dict.fromkeys(cell for cell in line if cell))


def is_text(line: list[str]) -> bool:
    """Whether it is one piece of text, wherever that stands."""
    return len({cell for cell in line if cell}) == 1


def _trimmed(line: list[str]) -> list[str]:
    end = len(line)
    while end and not line[end - 1]:
        end -= 1
    return line[:end]


def _is_data(line: list[str]) -> bool:
    """Neither demands nor the units' numbers make a line more than a heading."""
    figures = [cell for cell in line[1:] if looks_like_figure(cell)]
    if not figures or is_aside(text_of(line)):
        return False
    label = read_label(line[0])
    if label.role == "demand":
        return False
    if label.role != "unit" and all(map(is_in_mw, figures)) and _may_be_corner(line[0]):
        return False
    return not _numbers_units(line)


def _may_be_corner(cell: str) -> bool:
    return not cell or is_corner(cell) or heads_periods(cell) or is_in_mw(cell)


def _numbers_units(line: list[str]) -> bool:
    numbers = [cell for cell in line[1:] if looks_like_figure(cell)]
    if len(numbers) < 2 or not all(number.isdecimal() and len(number) < 6 for number in numbers):
        return False
    first = int(numbers[0])
    counts_up = numbers == [str(first + k) for k in range(len(numbers))]
    return counts_up and (heads_units(line[0]) or (first < 2 and _may_be_corner(line[0])))


def _is_group_heading(line: list[str]) -> bool:
    return is_text(line) and bool(line[0])


def _has_header(lines: Lines) -> bool:
    return any(map(_may_be_header, lines))


def _may_be_header(line: list[str]) -> bool:
    if is_aside(text_of(line)) and not (line[0] == "#" and len(line) > 1):
        return False
    return not (is_text(line) and line[0])


def _may_end_body(line: list[str], above: list[str]) -> bool:
    """A line of demands or of dashes may, and so may the rest of the last method's name."""
    if is_aside(text_of(line)):
        return False
    if is_text(line):
        return _is_data(above) and any(goes_on_from(name, text_of(line)) for name in above[:2])
    return all(is_blank(cell) or looks_like_figure(cell) for cell in line[1:])


def _names_units(line: list[str]) -> bool:
    return any(read_label(cell).role == "unit" for cell in line[1:]) or _numbers_units(line)


def _is_second_header(line: list[str], first: Sections) -> bool:
    if is_text(line) or read_label(line[0]).role == "demand":
        return False
    quantities = [cell for cell in line[1:] if read_label(cell).role not in (None, "unused")]
    has_corner = line[0] in [header[0] for header in first.header]
    return len(quantities) > 1 or (has_corner and not all(map(is_blank, line[1:])))
