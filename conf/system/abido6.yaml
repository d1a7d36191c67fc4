# 6 units, losses, emission; 283.4 MW.
name: abido6
