"""The dispatch problem in plain NumPy: what a system is, and whether a dispatch satisfies it."""
