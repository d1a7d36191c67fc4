# 40 units, valve points; 10,500 MW.
name: ieee40
