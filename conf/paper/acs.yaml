# Christy and Rajasomashekar: artificial cooperative search.
names: [acs]
