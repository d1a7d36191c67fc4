"""Branch and bound for one period, with losses by a formula or none."""
