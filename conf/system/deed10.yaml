# 10 units, valve points, ramps, losses, emission; 24 hours.
name: deed10
