# 10 units, valve points, ramps; 24 hours.
name: ded10
