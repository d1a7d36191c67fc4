# 6 units, zones, ramps, losses; 1,263 MW.
name: ieee6
