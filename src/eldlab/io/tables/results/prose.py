"""The lines of words that a pasted table brings with it."""

import re

from eldlab.io.numbers import plain

_CAPTION = re.compile(
    r"\W*(?:table|tab\.)\W*(?:[a-z]?\.?\d+|[ivxl]+\b|[a-z]\b|[^\x00-\x7f])|#|%|//"
)
_CONTINUED = re.compile(r"\bcont(?:inued|d|\.)")
# The head or foot of a journal's page.
_FURNITURE = re.compile(
    r"www\.|https?:|\u00a9|\bet al\..{0,80}\d{4}.{0,80}\d"
    r"|\b(?:issn|doi[:.]|doi 10|journal |copyright|all rights|vol\.|volume \d|page \d|pp\. ?\d"
    r"|transactions on|proceedings of|licen[sc]ed|downloaded)"
)
_FOOTNOTE = re.compile(r"[*\u2020\u2021^]|notes?\b ?:|source ?:")
_GOES_ON = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|method|algorithm|approach|technique")


def is_caption(text: str) -> bool:
    return bool(_CAPTION.match(plain(text)))


def starts_another_table(text: str) -> bool:
    """Whether it is a caption, and not that of a table which goes on over a page."""
    text = plain(text)
    return is_caption(text) and "tab" in text[:8] and not _CONTINUED.search(text)


def is_aside(text: str) -> bool:
    """Whether it is a caption, a footnote, or a part of the page around the table."""
    text = plain(text)
    return bool(_CAPTION.match(text) or _FOOTNOTE.match(text) or _FURNITURE.search(text))


def is_end_of_name(text: str) -> bool:
    """Whether it is a reference, or a word like "method", which is no name by itself."""
    return bool(_GOES_ON.fullmatch(plain(text)))


def goes_on_from(name: str, text: str) -> bool:
    """Whether the text is surely the rest of a name in the line above."""
    is_hyphenated = name.endswith("-") and len(name) > 1
    return is_hyphenated or (bool(name) and is_end_of_name(text))
