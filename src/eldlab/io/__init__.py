"""Readers for unit tables, loss matrices, dispatches, networks and MATPOWER cases."""
