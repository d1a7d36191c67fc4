"""Trials, their executors and their statistics; verification, tuning and reproduction."""
