"""Read units, losses, loads, networks and results from the tables that were found."""
