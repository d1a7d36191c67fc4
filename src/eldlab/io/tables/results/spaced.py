"""Split a table whose columns are parted by spaces alone, as it comes from a PDF."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from statistics import multimode
from typing import NamedTuple

from eldlab.errors import InputError
from eldlab.io.formats.pasted.markup import unmarked
from eldlab.io.formats.pasted.spans import Lines
from eldlab.io.tables.results.figures import (
    is_blank,
    is_figure,
    is_in_mw,
    looks_like_figure,
    unplaced,
)
from eldlab.io.tables.results.header_words import header_of, labels_of, nested_header
from eldlab.io.tables.results.labels import heads_a_group, read_label, unit_number
from eldlab.io.tables.results.prose import goes_on_from, is_aside
from eldlab.io.tables.results.sections import NO_HEADER
from eldlab.io.tables.results.vocabulary import heads_methods, heads_units, is_corner, words_of

_MOST_HEADER_LINES = 3
_WORD = re.compile(r"(?:[^ \t(\[]|\([^()]{0,60}\)|\[[^\[\]]{0,60}\]|[(\[])+")
# What belongs to the word before it: a reference, a unit of measure, a spread, a power of ten.
_TRAILER = re.compile(r"[(\[_^].*|MW|\$/hr?|\u00b1.*|\u00d7.*|units?|et|al\.?,?|\*+")
_LEADER = re.compile(r".*[\u00b1\u00d7=]|=|[$\u20ac\u00a3]")  # and to the word after it
_NUMBERED = re.compile(r"unit|gen\.?|generator|method|algorithm|case|scenario|system", re.I)
_NUMBER_OR_LETTER = re.compile(r"\d{1,3}|[A-Z]|[IVX]{1,4}")
_THOUSANDS = re.compile(r"\d{1,3}(?: \d{3})*")
_REST_OF_THOUSANDS = re.compile(r"\d{3}(?:[.,]\d+)?")
_WHOLE_NUMBER = re.compile(r"\d{1,4}(?: ?\[[^\]]*\])?")  # that may end a name: 2, or 2 [12]
_SMALL_NUMBER = re.compile(r"\d{1,2}(?: ?\[[^\]]*\])?")
_WIDE_GAP = re.compile(r"\t| {2,}")


class _Line(NamedTuple):
    """`label` holds its words up to the first of the `figures` that it ends with."""

    raw: str
    label: list[str]
    figures: list[str]

    @property
    def words(self) -> list[str]:
        return self.label + self.figures

    @property
    def text(self) -> str:
        return " ".join(self.words)


def cells_at_spaces(texts: Sequence[str]) -> Lines:
    """Raises unless the header's names can be matched to the columns for certain."""
    lines = [line for line in map(_line, _rejoined(texts)) if line.words]
    try:
        return [cells for above, body in _blocks(lines) for cells in _block_cells(above, body)]
    except InputError:
        if not _is_regular([line for line in lines if not is_aside(line.text)]):
            raise
        return [[line.text] if is_aside(line.text) else line.words for line in lines]


def _is_regular(lines: list[_Line]) -> bool:
    """Whether one word heads the costs, and every line has a word for each heading.

    Then columns of words may stand among the figures.
    """
    if len({len(line.words) for line in lines}) != 1:
        return False
    return any(read_label(word).role == "cost" for word in lines[0].words)


def _rejoined(texts: Sequence[str]) -> list[str]:
    """Some viewers give each cell a line. Put the figures back behind their label."""
    is_cell = [is_figure(text) or is_blank(text) for text in texts]
    if 3 * sum(is_cell) < len(texts) or not any(is_cell):
        return list(texts)
    first = is_cell.index(True)
    if first < 3:  # with no header of two lines or more, it is a single column
        return list(texts)
    asides = [text for text in texts[: first - 1] if is_aside(text)]
    header = [text for text in texts[: first - 1] if not is_aside(text)]
    lines = [*asides, "\t".join(header)]
    for text, goes_on in zip(texts[first - 1 :], is_cell[first - 1 :], strict=True):
        if goes_on:
            lines[-1] += f" {text}"
        else:
            lines.append(text)
    return lines


def _words(text: str) -> list[str]:
    words: list[str] = []
    for word in _WORD.findall(unmarked(text)):
        if words and _belong_together(words[-1], word):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _belong_together(before: str, word: str) -> bool:
    if word.startswith("[") and (before.endswith("]") or is_corner(before)) and "MW" not in word:
        return False  # a reference by itself can name a method
    if word.startswith("unit") and not before.isdigit():
        return False
    return bool(_TRAILER.fullmatch(word) or _LEADER.fullmatch(before) or word == "=")


def _with_numbers_joined(words: list[str]) -> list[str]:
    """Make one word of "Unit 3" and "Method B", where they come again or begin a line of figures.

    In "Unit 1 2 3" and in "Method A B" the first word is the corner.
    """
    counts = Counter(word.lower() for word in words)
    has_figures = all(map(_is_cell, words[1:])) and words[1:3] != ["1", "2"]
    repeated = {
        word
        for word, count in counts.items()
        if _NUMBERED.fullmatch(word) and (count > 1 or has_figures)
    }
    joined: list[str] = []
    for word in words:
        if joined and joined[-1].lower() in repeated and _numbers(word, joined[-1]):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _numbers(word: str, before: str) -> bool:
    """A unit has a number. A method or a case may have a letter."""
    return word.isdecimal() if heads_units(before) else bool(_NUMBER_OR_LETTER.fullmatch(word))


def _at_wide_gaps(raw: str) -> list[str]:
    """The cells of a line whose columns are lined up. Of any other line, nothing."""
    cells = [unmarked(cell) for cell in _WIDE_GAP.split(raw.strip())]
    for cell in cells:
        figures = [word for word in _words(cell)[1:] if _is_cell(word)]
        if not is_figure(cell) and not all(map(_WHOLE_NUMBER.fullmatch, figures)):
            return []
    return cells if len(cells) > 1 else []


def _is_cell(word: str) -> bool:
    return looks_like_figure(word) or is_blank(word)


def _line(raw: str) -> _Line:
    words = _at_wide_gaps(raw) or _with_numbers_joined(_words(raw))
    if is_aside(" ".join(words)):
        return _Line(raw, words, [])
    start = len(words)
    while start and (_is_cell(words[start - 1]) or _labels_second_half(words, start - 1)):
        start -= 1
    if start == 0 or _is_mostly_figures(words):  # a number labels it, or a word is among them
        start = 1
    return _Line(raw, words[:start], words[start:])


def _is_mostly_figures(words: list[str]) -> bool:
    """Whether it is like "2 400.0 400.0 Cost 8234.1 8234.2", whose second half holds a total."""
    if len(words) < 4 or unit_number(words[0]) is None or not looks_like_figure(words[1]):
        return False
    return 2 * sum(map(looks_like_figure, words)) > len(words)


def _labels_second_half(words: list[str], place: int) -> bool:
    """The P21 in "P1 110.8 P21 523.3"."""
    between_figures = 0 < place < len(words) - 1 and looks_like_figure(words[place - 1])
    return between_figures and read_label(words[place]).role == "unit"


def _is_data(line: _Line) -> bool:
    """Neither amounts of MW nor the units' numbers make a line more than a heading."""
    figures = [word for word in line.figures if looks_like_figure(word)]
    if not figures or read_label(" ".join(line.label)).role == "demand":
        return False
    if all(map(is_in_mw, figures)):
        return False
    if len(figures) == 1:
        return not _ends_a_name(line)
    return figures != [str(k) for k in range(1, len(figures) + 1)]


def _ends_a_name(line: _Line) -> bool:
    """Whether its one figure is like that of "Case 2", and not like that of "P10 40"."""
    label = " ".join(line.label)
    is_quantity = is_figure(label) or read_label(label).role not in (None, "system")
    return bool(_SMALL_NUMBER.fullmatch(line.figures[-1])) and not is_quantity


def _blocks(lines: list[_Line]) -> list[tuple[list[_Line], list[_Line]]]:
    """Each header with the lines above it, and the lines down to the next header."""
    blocks: list[tuple[list[_Line], list[_Line]]] = []
    for is_data, group in groupby(lines, _is_data):
        run = list(group)
        if not blocks:
            blocks.append(([], []))
        above, body = blocks[-1]
        if is_data:
            body += run
        elif not body:
            above += run
        elif run[-1] is not lines[-1] and any(_is_header(line, above) for line in run):
            blocks.append((run, []))
        else:
            body += run
    return blocks


def _is_header(line: _Line, first_header: list[_Line]) -> bool:
    if len(line.words) < 2 or is_aside(line.text):
        return False
    is_repeated = any(line.words == other.words for other in first_header)
    return is_repeated or is_corner(line.words[0]) or read_label(line.words[1]).role == "unit"


def _block_cells(above: list[_Line], body: list[_Line]) -> Lines:
    data = [line for line in body if _is_data(line)]
    if not data:
        if all(_is_cell(line.words[0]) for line in above[1:]):  # a single column
            return [[line.text] for line in above]
        raise InputError("no line of it has a name with figures behind it.")
    # A heading of the first group, or a line of demands, may stand between header and figures.
    end = len(above)
    while end > 1 and _follows_header(above[end - 1]):
        end -= 1
    widths = _possible_widths(data)
    for columns, is_regrouped in widths:
        header = _header_cells(above[:end], columns)
        if header is not None:
            rest = [_body_cells(line, columns, is_regrouped) for line in above[end:] + body]
            return _with_demands_apart(header, rest)
    if not above:
        raise InputError(NO_HEADER)
    columns, _ = widths[0]
    raise InputError(
        f"the words of its header ('{above[end - 1].text[:80]}') cannot be matched to its "
        f"{columns} columns of figures for certain, so nothing is judged. Put the header on one "
        "line, with a tab or two spaces between the names."
    )


def _with_demands_apart(header: Lines, rows: Lines) -> Lines:
    """Under "Demand Method", the first name of each group has a demand before it."""
    *titles, (corner, *labels) = header
    *first, last = _words(corner) or [""]
    if not heads_methods(last) or read_label(" ".join(first)).role != "demand":
        return header + rows
    lines = [*titles, [" ".join(first), last, *labels]]
    demand = ""
    for label, *figures in rows:
        words = _words(label)
        if words and is_figure(words[0]):
            demand = words.pop(0)
        if words or figures:  # else it stood in a line by itself, beside the middle of its group
            lines.append([demand, " ".join(words), *figures])
            demand = ""
    return lines


def _follows_header(line: _Line) -> bool:
    label = read_label(line.text)
    is_demands = read_label(" ".join(line.label)).role == "demand" or is_in_mw(line.words[0])
    is_group = heads_a_group(line.text) and (len(line.words) == 1 or not label.role)
    if len(line.words) > 1 and (is_corner(line.words[0]) and not heads_a_group(line.words[0])):
        return is_demands
    return is_demands or is_group or is_aside(line.text)


def _regrouped(figures: list[str]) -> list[str]:
    """Make one figure of "17 963.83"."""
    joined: list[str] = []
    for word in figures:
        if joined and _THOUSANDS.fullmatch(joined[-1]) and _REST_OF_THOUSANDS.fullmatch(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _has_spaced_thousands(data: list[_Line]) -> bool:
    if any(unit_number(line.label[0]) == 1 for line in data):  # "100 600" are a unit's limits
        return False
    shortened = [line for line in data if len(_regrouped(line.figures)) < len(line.figures)]
    return 2 * len(shortened) > len(data)


def _possible_widths(data: list[_Line]) -> list[tuple[int, bool]]:
    """How many columns there may be, likeliest first, and whether spaces then group digits."""
    widths = [(count, False) for count in _possible_counts([line.figures for line in data])]
    if _has_spaced_thousands(data):
        regrouped = [_regrouped(line.figures) for line in data]
        widths += [(count, True) for count in _possible_counts(regrouped)]
    return widths


def _possible_counts(lines: list[list[str]]) -> list[int]:
    """A line may lack its last figures, or its first may be the end of its name."""
    usual = max(multimode(map(len, lines)))
    counts = [usual]
    longest = max(lines, key=len)
    if len(longest) > usual and not _WHOLE_NUMBER.fullmatch(longest[0]):
        counts.insert(0, len(longest))
    firsts = [figures[0] for figures in lines if len(figures) == usual]
    if usual > 1 and all(map(_WHOLE_NUMBER.fullmatch, firsts)):
        counts.append(usual - 1)
    return counts


def _header_cells(above: list[_Line], columns: int) -> Lines | None:
    """The lines above the figures: those of the header in cells, and the others whole."""
    start = len(above)
    while start > max(len(above) - _MOST_HEADER_LINES, 0) and not is_aside(above[start - 1].text):
        start -= 1
    corners = [k for k in range(start, len(above)) if _begins_header(above[k])]
    start = corners[0] if corners else max(len(above) - 1, start)
    if start == len(above):
        return None
    header = _header(above[start:], columns)
    if header is None:
        return None
    return [_cells_over_header(line) for line in above[:start]] + header


def _begins_header(line: _Line) -> bool:
    heads_demands = read_label(line.words[0]).role == "demand" and not line.figures
    return is_corner(line.words[0]) or heads_demands


def _cells_over_header(line: _Line) -> list[str]:
    """The demands or systems of several groups of columns, or else a title."""
    if line.figures and read_label(" ".join(line.label)).role == "demand":
        return [" ".join(line.label), *line.figures]
    groups = [word for word in line.words if heads_a_group(word)]
    if len(groups) > 1 and not is_aside(line.text):
        return ["", *groups]
    return [line.text]


def _header(lines: list[_Line], columns: int) -> Lines | None:
    first, *below = lines
    # Lines of units of measure, or the "No." of "Unit No.", say nothing of which column is which.
    measures = [line for line in below if set(words_of(line.text)) <= {"no", "number"}]
    below = [line for line in below if line not in measures]
    if not below:
        labels = _one_line(first, columns)
        return None if labels is None else [*([line.text] for line in measures), labels]
    if len(below) > 1:
        return None
    (second,) = below
    groups = _cells_over_header(first)
    if len(groups) > 1:
        labels = _one_line(second, columns)
        return None if labels is None else [[first.words[0], *groups[1:]], labels]
    if labels := nested_header(first.words, second.words, columns):
        return [labels]
    return _two_lines(first, second, columns)


def _one_line(line: _Line, columns: int) -> list[str] | None:
    if not _at_wide_gaps(line.raw):
        return header_of(line.words, columns)
    if len(line.words) == columns + 1:
        return line.words
    if len(line.words) == columns and not is_corner(line.words[0]):
        return ["", *line.words]
    return header_of(_with_numbers_joined(_words(line.raw)), columns)


def _two_lines(first: _Line, second: _Line, columns: int) -> Lines | None:
    """The second has a label for each column. The first has one for each too, or for each group."""
    lower = labels_of(second.words, columns)
    if lower is None:
        return None
    if all(goes_on_from("name", label) for label in lower):
        upper = _one_line(first, columns)
        if upper is None:
            return None
        return [[upper[0], *(f"{a} {b}" for a, b in zip(upper[1:], lower, strict=True))]]
    period = len(set(lower))
    groups = columns // period if period > 1 else columns
    upper = header_of(first.words, groups)
    if upper is None or lower != lower[:period] * (columns // period):
        return None
    repeats = columns // groups
    spanning = [label for label in upper[1:] for _ in range(repeats)]
    return [[upper[0], *spanning], ["", *lower]]


def _body_cells(line: _Line, columns: int, is_regrouped: bool) -> list[str]:
    label = " ".join(line.label)
    figures = line.figures
    if read_label(label).role == "demand" and figures:
        return [label, *figures]  # one for each column, or for each group
    if not _is_data(line) and len(figures) != columns:
        return _cells_over_header(line)
    has_spaced_totals = len(figures) > columns + 1 and len(_regrouped(figures)) == columns
    if is_regrouped or has_spaced_totals:
        figures = _regrouped(figures)
    surplus = len(figures) - columns
    if surplus == 1 and _WHOLE_NUMBER.fullmatch(figures[0]):  # it ends the name
        return [f"{label} {figures[0]}", *figures[1:]]
    if surplus == 0:
        return [label, *figures]
    return [label, *unplaced(figures, columns)]
