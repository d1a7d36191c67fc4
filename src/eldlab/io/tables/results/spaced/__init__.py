"""A table whose columns are parted by spaces alone, as it comes from a PDF."""
