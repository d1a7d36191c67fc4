# 10 units, valve points, losses, emission (also run at 1500 and 1800 MW); 2,000 MW.
name: basu10
