"""A table as it is pasted from a manuscript: from a PDF, Word, HTML, LaTeX or Markdown."""
