# 5 units, valve points, ramps, losses, emission; 24 hours.
name: ded5
