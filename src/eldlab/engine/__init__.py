"""The hot path: repair a point, price it, count it, and keep the best."""
