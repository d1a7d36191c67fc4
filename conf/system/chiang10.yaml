# 10 units, multiple fuels, valve points; 2,700 MW.
name: chiang10
