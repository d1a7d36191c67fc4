# A made-up paper, as an example of the format.
citation: An example, "Cuckoo search against a swarm on 13 units"
conclusions:
  - statement: CS gives lower costs than PSO.
    test: beats
    groups: [13 units]
    favoured: [CS]
assumptions:
  - The paper does not say how it meets the demand.
config: {system: ieee13, trials: 10, budget: 20000}
readings:
  balance:
    a repair: {}
    a slack unit: {constraints: slack}
entries:
  - {label: CS, group: 13 units, at: CS, readings: balance, config: {algo: {name: cs, pa: 0.8}},
     figures: {min: 17990.50, mean: 18020.10, max: 18060.70, std: 21.30}}
  - {label: PSO, group: 13 units, at: PSO, readings: balance, config: {algo: pso},
     figures: {min: 17985.20, mean: 18090.40}}
  - {kind: dispatch, label: best dispatch, figures: {cost: 17963.83,
     mw: 628.32 222.76 149.60 109.87 109.87 60.00 109.87 109.87 109.86 40.00 40.00 55.00 55.00}}
