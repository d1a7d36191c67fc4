# All five.
names: [aaa, cs, mcsos, acs, moep]
