"""The cells of an HTML table, and the text around it."""

import re
from html.parser import HTMLParser

from eldlab.errors import InputError
from eldlab.io.formats.pasted.markup import unmarked
from eldlab.io.formats.pasted.spans import Lines, Span, laid_out

_BROKEN = "its HTML is broken. Copy the table from a browser instead."
_ROW_OF_CELLS = re.compile(r"<tr[\s>]", re.I)
_CELLS = ("td", "th")
_PARAGRAPHS = ("p", "div", "br", "li", "caption", "figcaption", "h1", "h2", "h3", "h4", "table")
_UNSEEN = ("script", "style", "title")


def is_html(text: str) -> bool:
    return bool(_ROW_OF_CELLS.search(text))


def html_lines(text: str) -> Lines:
    """Each paragraph outside the table is a line of one cell."""
    parser = _TableParser()
    try:
        parser.feed(f"{text} ")  # the space ends a last entity
    except AssertionError:  # the parser's word for a broken declaration
        raise InputError(_BROKEN) from None
    if "<" in parser.rawdata:  # a tag or a comment is never closed
        raise InputError(_BROKEN)
    parser.end_text()
    return laid_out(parser.rows, has_placeholders=False)


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Span]] = [[]]
        self._cell: Span | None = None  # the one that is open
        self._text: list[str] = []
        self._is_seen = True

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.end_text()
            self.rows.append([])
        elif tag in _CELLS:
            self.end_text()
            spans = dict(attrs)
            self._cell = Span("", _count(spans.get("colspan")), _count(spans.get("rowspan")))
        elif tag == "sup":
            self._text.append("^")
        elif tag in _UNSEEN:
            self._is_seen = False
        elif tag in _PARAGRAPHS:
            self._end_paragraph()

    def handle_endtag(self, tag: str) -> None:
        if tag in (*_CELLS, "tr", "table"):
            self.end_text()
        elif tag in _UNSEEN:
            self._is_seen = True
        elif tag in _PARAGRAPHS:
            self._end_paragraph()

    def handle_data(self, data: str) -> None:
        if self._is_seen:
            self._text.append(data)

    def _end_paragraph(self) -> None:
        if self._cell is None:
            self.end_text()
        else:
            self._text.append(" ")

    def end_text(self) -> None:
        """What has been read is the open cell's, or else a line by itself."""
        text = unmarked("".join(self._text))
        if self._cell is not None:
            self.rows[-1].append(self._cell._replace(text=text))
        elif text:
            self.rows.append([Span(text)])
        self._cell = None
        self._text = []


def _count(attribute: str | None) -> int:
    if attribute and re.fullmatch(r"[1-9][0-9]{0,5}", attribute):
        return int(attribute)
    return 1
