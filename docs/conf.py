"""Sphinx's settings, for `make docs`. The site loads nothing from elsewhere."""

from pygments.lexers.special import TextLexer

import eldlab

project = "eldlab"
release = eldlab.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
]
exclude_patterns = ["README.md"]  # index.rst includes it

myst_heading_anchors = 3
myst_enable_extensions = ["dollarmath"]
# So that the dollar of "$/h" starts no formula.
myst_dmath_allow_space = False
myst_dmath_allow_digits = False
smartquotes = False

default_role = "code"  # docstrings mark code as Markdown does
autodoc_typehints = "none"  # the docstrings say what each argument takes
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"eldlab {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_show_sourcelink = False


def setup(app):
    app.add_lexer("output", TextLexer)  # the tutorials' blocks of what a command prints
