# Mustafa and Abdilahi: cuckoo search.
names: [cs]
