"""Open a file, whatever its format, as a `Sheet` of text cells or a `Script` of matrices."""
