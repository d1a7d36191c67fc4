"""Sort the lines of a pasted table into its header, its body and the words around it."""

from dataclasses import dataclass, field
from statistics import multimode

from eldlab.errors import InputError
from eldlab.io.formats.pasted.spans import Lines
from eldlab.io.sheet import trimmed
from eldlab.io.tables.results.figures import is_blank, is_figure, is_in_mw, looks_like_figure
from eldlab.io.tables.results.labels import read_label
from eldlab.io.tables.results.prose import goes_on_from, is_aside, is_caption, starts_another_table
from eldlab.io.tables.results.vocabulary import heads_periods, heads_units, is_corner

NO_HEADER = "it has no header. Add a line that names its columns."

_NO_FIGURES = "no figures were found in it."
_TWO_TABLES = "it seems to hold two tables, since '{}' is among its figures. Give one at a time."
_EXCERPT = 60  # characters


@dataclass
class Block:
    """The lines of the body keep any empty cells at their ends, which show that none was lost."""

    header: Lines
    body: Lines = field(default_factory=list)

    @property
    def width(self) -> int:
        """Of most lines with figures. One that is longer has a cell too many."""
        widths = [len(trimmed(line)) for line in self.body if _is_data(line)]
        return max(multimode(widths), default=1)


@dataclass
class Sections:
    """Each block after the first goes on with more units, under a header of its own."""

    blocks: list[Block]
    captions: list[str]


def sections_of(pasted: Lines) -> Sections:
    lines, after_gap = _without_gaps(pasted)
    if not any(any(line[1:]) for line in lines):
        return _single_column([line[0] for line in lines])
    data = [k for k, line in enumerate(lines) if _is_data(line)]
    if not data:
        raise InputError(_NO_FIGURES)
    if not any(map(_may_be_header, lines[: data[0]])):
        return _with_first_column_as_header(lines, data[0])
    top, start = _header_range(lines, data[0], after_gap)
    first = Block([trimmed(line) for line in lines[top:start]])
    sections = Sections([first], [text_of(line) for line in lines[:top]])

    for number in range(start, len(lines)):
        line = lines[number]
        text = text_of(line)
        if _is_data(line):
            sections.blocks[-1].body.append(line)
        elif number > data[-1] and not _may_end_body(line, lines[number - 1]):
            sections.captions.append(text)
        elif trimmed(line) in sections.blocks[-1].header:
            continue  # it is printed again on the next page
        elif _is_aside(line) and not starts_another_table(text):
            sections.captions.append(text)
        elif _names_units(line):
            sections.blocks.append(Block([trimmed(line)]))
        elif starts_another_table(text) or _is_second_header(line, first):
            raise InputError(_TWO_TABLES.format(text[:_EXCERPT]))
        else:
            sections.blocks[-1].body.append(line)
    return sections


def text_of(line: list[str]) -> str:
    """A cell that spans several columns is there once."""
    return " ".join(dict.fromkeys(cell for cell in line if cell))


def is_text(line: list[str]) -> bool:
    """Whether it is one piece of text, wherever that stands."""
    return len({cell for cell in line if cell}) == 1


def _without_gaps(lines: Lines) -> tuple[Lines, set[int]]:
    """The lines with a letter or a digit in them, and the places of those below an empty line."""
    kept: Lines = []
    after_gap = set()
    for line in lines:
        if not line:
            after_gap.add(len(kept))
        elif any(character.isalnum() for cell in line for character in cell):
            kept.append(line)
    return kept, after_gap


def _single_column(cells: list[str]) -> Sections:
    start = next((k for k, cell in enumerate(cells) if is_figure(cell)), None)
    if start is None:
        raise InputError(_NO_FIGURES)
    if start == 0:
        raise InputError(NO_HEADER)
    body = [[cell] for cell in cells[start:] if not is_aside(cell)]
    captions = cells[: start - 1] + [cell for cell in cells[start:] if is_aside(cell)]
    return Sections([Block([[cells[start - 1]]], body)], captions)


def _with_first_column_as_header(lines: Lines, first_data: int) -> Sections:
    """For lines like "Cost 8234.07 8241.59", which name their quantity and need no header."""
    captions = [text_of(line) for line in lines if is_text(line)]
    rows = [trimmed(line) for line in lines[first_data:] if not is_text(line)]
    roles = {read_label(row[0]).role for row in rows}
    if not roles & {"cost", "unit"} or len(set(map(len, rows))) > 1:
        raise InputError(NO_HEADER)
    header, *body = [list(column) for column in zip(*rows, strict=True)]
    return Sections([Block([header], body)], captions)


def _header_range(lines: Lines, first_data: int, after_gap: set[int]) -> tuple[int, int]:
    """Its first line, and the first below it. That may be the heading of a group of rows."""
    end = first_data
    while not _may_be_header(lines[end - 1]):
        end -= 1
    top = end - 1
    # An empty line ends the header, unless such lines stand between all the rows.
    while top > 0 and _may_be_header(lines[top - 1]) and (top not in after_gap or end in after_gap):
        top -= 1
    return top, end


def _is_aside(line: list[str]) -> bool:
    """A caption may be cut into cells. A journal's name in a later cell is only a source."""
    first = next(cell for cell in line if cell)
    has_costs = any(is_figure(cell) and not cell.isdecimal() for cell in line[1:])
    return is_caption(text_of(line)) or (is_aside(first) and not has_costs)


def _may_be_header(line: list[str]) -> bool:
    heads_serial_numbers = line[0] == "#"
    if _is_aside(line) and not heads_serial_numbers:
        return False
    return not (is_text(line) and line[0])


def _is_data(line: list[str]) -> bool:
    """Neither demands nor the units' numbers make a line more than a heading."""
    figures = [cell for cell in line[1:] if looks_like_figure(cell)]
    if not figures or _is_aside(line) or read_label(line[0]).role == "demand":
        return False
    if all(map(is_in_mw, figures)) and _may_be_corner(line[0]):
        return False
    return not _numbers_units(line)


def _may_be_corner(cell: str) -> bool:
    return not cell or is_corner(cell) or heads_periods(cell) or is_in_mw(cell)


def _numbers_units(line: list[str]) -> bool:
    """Whether it is like "Unit 7 8 9". Under another corner the numbers must start at 0 or 1."""
    numbers = [cell for cell in line[1:] if looks_like_figure(cell)]
    if len(numbers) < 2 or not all(number.isdecimal() for number in numbers):
        return False
    first = int(numbers[0])
    if numbers != [str(first + k) for k in range(len(numbers))]:
        return False
    return heads_units(line[0]) or (first < 2 and _may_be_corner(line[0]))


def _may_end_body(line: list[str], above: list[str]) -> bool:
    """A line of demands or of dashes may, and so may the rest of the last method's name."""
    if _is_aside(line):
        return False
    if is_text(line):
        return _is_data(above) and any(goes_on_from(name, text_of(line)) for name in above[:2])
    return all(is_blank(cell) or looks_like_figure(cell) for cell in line[1:])


def _names_units(line: list[str]) -> bool:
    has_unit = any(read_label(cell).role == "unit" for cell in line[1:])
    return (has_unit and not all(map(is_blank, line[2:]))) or _numbers_units(line)


def _is_second_header(line: list[str], first: Block) -> bool:
    if is_text(line) or read_label(line[0]).role == "demand":
        return False
    quantities = [cell for cell in line[1:] if read_label(cell).role not in (None, "unused")]
    has_same_corner = line[0] in [header[0] for header in first.header]
    return len(quantities) > 1 or (has_same_corner and not all(map(is_blank, line[1:])))
