# 140 units, valve points, zones, ramps; 49,342 MW.
name: korea140
