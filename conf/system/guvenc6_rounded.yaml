# guvenc6 with the rounded costs of the ACS paper; 1,000 MW.
name: guvenc6_rounded
