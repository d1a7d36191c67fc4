"""Terminal output, tables, plots and documents."""
