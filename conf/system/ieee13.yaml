# 13 units, valve points (also run at 2520 MW); 1,800 MW.
name: ieee13
