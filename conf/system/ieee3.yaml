# 3 units, valve points; 850 MW.
name: ieee3
