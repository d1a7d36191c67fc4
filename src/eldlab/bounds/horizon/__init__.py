"""A good schedule over several periods, and a lower bound. See docs/methods/schedules.md."""
