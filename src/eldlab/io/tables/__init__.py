"""Find a table in what was opened: its header, its rows, and what each column holds."""
