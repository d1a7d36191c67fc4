"""Trials, their executors and their statistics; and comparing, tuning, fronts and certificates."""
