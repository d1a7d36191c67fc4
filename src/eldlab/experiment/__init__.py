"""Trials, their executors and their statistics, and tuning."""
