"""One table, written as CSV, Markdown or HTML; `latex` has a fourth form. Text stays text."""

import csv
import html
import io
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

# A character that Markdown would take as markup. An underscore inside a word is none, and names
# such as ieee13_e150 read better bare.
_MARKUP = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")
_UNFIT_FOR_AN_ANCHOR = re.compile(r"[^A-Za-z0-9_.-]")


class Column(NamedTuple):
    """A heading, and the format of its numbers. A column without a format holds text."""

    title: str
    spec: str = ""


class Marked(NamedTuple):
    """A figure that is set otherwise than its column. A CSV file gets the `value` alone.

    `mark` follows it, `spec` is a format of its own, and `text` is printed in its place.
    """

    value: Any
    is_bold: bool = False
    mark: str = ""
    spec: str = ""
    text: str | None = None


class Shown(NamedTuple):
    """A cell in print. `mark` is None in a column without marks; an empty one keeps its room."""

    text: str
    is_bold: bool = False
    mark: str | None = None

    def __str__(self) -> str:
        return f"{self.text} {self.mark}" if self.mark else self.text


@dataclass(frozen=True)
class Table:
    """`name` is the stem of its files. A cell is text, a number, None, or `Marked`.

    The first `key_columns` name the rows. `rules` are the rows that have a line above them.
    `whole` is the same table with the columns that were left out, which its CSV file keeps.
    """

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    key_columns: int = 1
    rules: Collection[int] = ()
    whole: "Table | None" = None

    @property
    def anchor(self) -> str:
        """What LaTeX can refer to it by."""
        return _UNFIT_FOR_AN_ANCHOR.sub(lambda found: f"{ord(found[0]):x}", self.name)

    def constant_columns(self, titles: Collection[str]) -> dict[str, str]:
        """Those among these columns that show the same in every row, with what they show."""
        rows = self.shown()
        constant = {}
        for position, column in enumerate(self.columns):
            texts = {row[position] for row in rows} - {""}
            if column.title in titles and len(texts) <= 1:
                constant[column.title] = texts.pop() if texts else "-"
        return constant

    def without(self, titles: Collection[str]) -> "Table":
        kept = [k for k, column in enumerate(self.columns) if column.title not in titles]
        columns = [self.columns[k] for k in kept]
        rows = [[row[k] for k in kept] for row in self.rows]
        return replace(self, columns=columns, rows=rows, whole=self.whole or self)

    def transposed(self, corner: str) -> "Table":
        """Its first column becomes the headings. All the others must share one format."""
        spec = self.columns[-1].spec
        columns = [Column(corner), *(Column(row[0], spec) for row in self.rows)]
        rows = [
            [column.title, *(row[position] for row in self.rows)]
            for position, column in enumerate(self.columns)
        ]
        return replace(self, columns=columns, rows=rows[1:])

    def shortened(self, rows_at_each_end: int) -> "Table":
        ends = rows_at_each_end
        rows = list(self.rows)
        if len(rows) > 2 * ends + 1:
            rows[ends:-ends] = [["..."] * len(self.columns)]
        return replace(self, rows=rows)

    def headings(self) -> list[Shown]:
        with_marks = self._columns_with_marks()
        return [
            Shown(column.title, mark="" if position in with_marks else None)
            for position, column in enumerate(self.columns)
        ]

    def _columns_with_marks(self) -> set[int]:
        return {
            position
            for row in self.rows
            for position, cell in enumerate(row)
            if isinstance(cell, Marked) and cell.mark
        }

    def cells(self) -> list[list[Shown]]:
        with_marks = self._columns_with_marks()
        specs = [column.spec for column in self.columns]
        return [
            [
                _shown(cell, spec, position in with_marks)
                for position, (cell, spec) in enumerate(zip(row, specs, strict=True))
            ]
            for row in self.rows
        ]

    def shown(self) -> list[list[str]]:
        return [[str(cell) for cell in row] for row in self.cells()]

    def to_csv(self) -> str:
        """Numbers in full precision. Text that a spreadsheet would run gets an apostrophe."""
        if self.whole:
            return self.whole.to_csv()
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        for row in ([column.title for column in self.columns], *self.rows):
            writer.writerow(_for_csv(value) for value in row)
        return text.getvalue()

    def to_markdown(self) -> str:
        heads = [markdown_text(column.title) for column in self.columns]
        rule = ["---:" if column.spec else "---" for column in self.columns]
        rows = [heads, rule, *([_in_markdown(cell) for cell in row] for row in self.cells())]
        body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        text = f"**{markdown_text(self.title)}**\n\n{body}\n\n{markdown_text(self.note)}"
        return text.rstrip() + "\n"

    def to_html(self) -> str:
        def line(tag: str, cells: Sequence[Shown], has_rule: bool = False) -> str:
            inner = ""
            for column, cell in zip(self.columns, cells, strict=True):
                kind = ' class="number"' if column.spec else ""
                inner += f"<{tag}{kind}>{_in_html(cell)}</{tag}>"
            return f'<tr class="rule">{inner}</tr>' if has_rule else f"<tr>{inner}</tr>"

        head = line("th", self.headings())
        body = "\n".join(line("td", row, k in self.rules) for k, row in enumerate(self.cells()))
        note = f'<p class="note">{html.escape(self.note)}</p>' if self.note else ""
        return (
            f'<div class="table"><table><caption>{html.escape(self.title)}</caption>\n'
            f"<thead>{head}</thead>\n<tbody>{body}</tbody></table></div>\n{note}"
        )


def _shown(cell: Any, spec: str, column_has_marks: bool) -> Shown:
    marked = cell if isinstance(cell, Marked) else Marked(cell)
    mark = marked.mark if column_has_marks else None
    text = marked.text or _text_of(marked.value, marked.spec or spec)
    return Shown(text, marked.is_bold, mark)


def _in_markdown(cell: Shown) -> str:
    text = markdown_text(cell.text)
    if cell.is_bold:
        text = f"**{text}**"
    return f"{text} {markdown_text(cell.mark)}" if cell.mark else text


def _in_html(cell: Shown) -> str:
    text = html.escape(cell.text)
    if cell.is_bold:
        text = f"<strong>{text}</strong>"
    if cell.mark is not None:
        mark = cell.mark.replace("-", "\N{MINUS SIGN}")
        text += f'<span class="mark">{html.escape(mark)}</span>'
    return text


def _text_of(value: Any, spec: str) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    text = format(value, spec)
    rounds_to_zero = not re.search("[1-9]", text)
    return text.removeprefix("-") if rounds_to_zero else text


def _for_csv(value: Any) -> Any:
    if isinstance(value, Marked):
        value = value.value
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def markdown_text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def folded_rows(entries: Sequence[Sequence[Any]], across: int) -> list[list[Any]]:
    """Several entries to a row, running down the page. Each has the same number of cells.

    >>> folded_rows([("a", 1), ("b", 2), ("c", 3)], across=2)
    [['a', 1, 'c', 3], ['b', 2, '', '']]
    """
    down = math.ceil(len(entries) / across)
    blank = [""] * len(entries[0])
    filled = [*entries, *[blank] * (across * down - len(entries))]
    return [[cell for entry in filled[row::down] for cell in entry] for row in range(down)]
