# That outage as the mCSOS paper evidently ran it: 79 MW stay injected, unpriced.
name: outage_bus2_paper
outage_bus: 2
keep_injection: true
