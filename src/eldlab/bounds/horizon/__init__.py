"""A good schedule over several periods, and a lower bound on all. See docs/guides/schedules.md."""
