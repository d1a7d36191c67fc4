# 6 units, losses, emission (also run at 500 and 800 MW); 1,000 MW.
name: guvenc6
