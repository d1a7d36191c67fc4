"""A paper's table of results. `tidy` labels its rows and columns; `roles` says what they mean."""
