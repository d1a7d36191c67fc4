"""A cell without the HTML, LaTeX or Markdown that sets its type."""

import html
import re
import unicodedata

# Only tags that set type are dropped. Any other stays, as text.
_TAG = re.compile(r"</?(?:b|i|u|em|strong|span|font|sub|small|mark)(?:\s[^<>]{0,200})?>", re.I)
# <br>, <p>, or LaTeX's line breaks.
_BREAK = re.compile(r"</?(?:br|p)\s*/?>|\\\\|\\newline\b", re.I)
# <sup>a</sup>, \textsuperscript{a} or \tnote{a}.
_SUPERSCRIPT = re.compile(r"\s*(?:<sup>([^<>]*)</sup>|\\(?:textsuperscript|tnote)\{([^{}]*)\})")
# Unicode's own superscripts, with its raised minus.
_RAISED_DIGITS = re.compile("\\s*([\u207b\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+)")
_STRESSED = re.compile(r"(\*\*|__)(.+?)\1")  # **17963.83**
# ~\cite{holland} or \citep[p. 3]{holland}.
_CITATION = re.compile(r"\s*~?\\cite[a-z]*\*?(?:\[[^\]]*\])?\{([^{}]*)\}")
# Commands whose first argument is no text, such as the red of \textcolor{red}{12}.
_SETTING = re.compile(
    r"\\(?:textcolor|color|cellcolor|rowcolor|label|[hv]space\*?|[hv]?phantom|rotatebox|parbox)"
    r"(?:\[[^\]]*\])?\{[^{}]*\}|\\(?:makecell|shortstack|thead)\[[^\]]*\]"
)
_SYMBOLS = {
    "pm": "\u00b1", "times": "\u00d7", "cdot": "\u00d7", "dagger": "\u2020", "dag": "\u2020",
    "ddagger": "\u2021", "ast": "*", "min": "min", "max": "max", "sum": "sum ",
    "textendash": "-", "textemdash": "-", "euro": "\u20ac",
}  # fmt: skip
_COMMAND = re.compile(r"\\([a-zA-Z]+)")  # \textbf
_ESCAPED = re.compile(r"\\([$%&#_])")  # \$
_SPACE = re.compile(r"\\[,;:! ]|(?<=\S)~(?=\S)")  # \, or the ~ of Unit~3
# $P_1$, but not the two dollars of "$12 and $13" or of "($/h) and ($/h)".
_MATH = re.compile(r"(?<![\\(])\$(?![\s/)])([^$]*[^$\s\\(])\$(?![\d/])")
_GROUP = re.compile(r"\{([^{}]*)\}")  # {GA}
_LONGEST_MARKED = 10_000  # characters: on more, the patterns could take minutes
_DEEPEST_GROUPS = 8
_SPACE_BEFORE_SUBSCRIPT = re.compile(r"\s+(?=_)")
# A cell without any of these characters has no markup.
_MARKUP = re.compile("[<&\\\\${*_~\u207b\u2070\u00b9\u00b2\u00b3\u2074-\u2079]")


def unmarked(cell: str) -> str:
    r"""A superscript keeps a ^ before it, so that a footnote's number never joins a figure.

    >>> unmarked(r"\textbf{GA}~\cite{holland}"), unmarked("<b>17963.83</b><sup>1</sup>")
    ('GA [holland]', '17963.83^1')
    """
    if len(cell) <= _LONGEST_MARKED and _MARKUP.search(cell):
        cell = _SUPERSCRIPT.sub(lambda match: f"^{match[1] or match[2] or ''}", cell)
        cell = _RAISED_DIGITS.sub(_lowered, cell)
        cell = _BREAK.sub(" ", cell)
        cell = html.unescape(_TAG.sub("", cell))
        cell = _STRESSED.sub(r"\2", cell)
        cell = _without_latex(cell)
    return re.sub(r"[ \t\n]+", " ", cell).strip()


def _lowered(match: re.Match[str]) -> str:
    return "^" + unicodedata.normalize("NFKC", match[1])


def _without_latex(cell: str) -> str:
    cell = _CITATION.sub(r" [\1]", cell)
    cell = _SETTING.sub("", cell)
    cell = _MATH.sub(r"\1", cell)
    cell = _SPACE.sub(" ", cell)
    cell = _COMMAND.sub(_symbol, cell)
    cell = _ESCAPED.sub(r"\1", cell)
    for _ in range(_DEEPEST_GROUPS):
        cell = _GROUP.sub(r"\1", cell)
    return _SPACE_BEFORE_SUBSCRIPT.sub("", cell)


def _symbol(command: re.Match[str]) -> str:
    """A symbol or a Greek letter. Any other command is taken to set type, and is dropped."""
    name = command[1]
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    size = "CAPITAL" if name[0].isupper() else "SMALL"
    letter = name.upper().replace("LAMBDA", "LAMDA")  # as Unicode spells it
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {letter}")
    except KeyError:
        return ""
