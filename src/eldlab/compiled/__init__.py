"""Numba's plumbing, random draws and vector maths. Nothing here knows of dispatch."""
