# 15 units, zones, ramps, losses; 2,630 MW.
name: ieee15
