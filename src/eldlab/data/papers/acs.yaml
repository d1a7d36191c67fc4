# Figures are quoted, to keep the digits as printed. See docs/reference/paper-files.md.
citation: >-
  Christy and Rajasomashekar, "Artificial Co-operative Search Algorithm based Solution Technique for
  Economic Load Dispatch Problems"
conclusions:
  - statement: ACS reaches the printed cost in each of six cases.
    test: reaches
    groups: ['guvenc6_rounded, 500 MW', 'guvenc6_rounded, 800 MW', 'guvenc6_rounded, 1000 MW',
      'basu10, 1500 MW', 'basu10, 1800 MW', 'basu10, 2000 MW']
    favoured: [ACS]
  - statement: ACS gives lower costs than PSO.
    test: beats
    groups: ['guvenc6_rounded, 500 MW', 'guvenc6_rounded, 800 MW', 'guvenc6_rounded, 1000 MW',
      'basu10, 1500 MW', 'basu10, 1800 MW', 'basu10, 2000 MW']
    favoured: [ACS]
    rivals: [PSO]
  - statement: ACS gives lower costs than the bees.
    test: beats
    groups: ['guvenc6_rounded, 500 MW', 'guvenc6_rounded, 800 MW', 'guvenc6_rounded, 1000 MW',
      'basu10, 1500 MW', 'basu10, 1800 MW', 'basu10, 2000 MW']
    favoured: [ACS]
    rivals: [bees]
assumptions:
  - >-
    The paper states 400 iterations and no other settings, so we use our defaults. It gives no
    number of trials, so each cost is taken as the result of one.
  - >-
    PSO follows its eqs. 5 and 6: no inertia decay, and both pulls equal to 1. What it calls ABC is
    the Bees Algorithm.
  - >-
    Its text says that the six-unit system has no losses, but its table includes them, and so do we.
  - >-
    Both results tables are numbered 1 in the paper.
not_rerun:
  - >-
    The values in Figs 2 and 3, which it does not print. Our convergence curves are drawn for their
    two cases.
config: {trials: 1, budget: 100000}
readings:
  balance:
    Park's repair: {}
    a slack unit: {constraints: slack}
    a penalty: {constraints: penalty}
  swarm:
    Park's repair: {}
    a slack unit: {constraints: slack}
    a penalty: {constraints: penalty}
    the usual PSO: {algo: {inertia_start: 0.9, inertia_end: 0.4, cognitive: 2, social: 2}}
entries:
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 500 MW, PSO
    group: guvenc6_rounded, 500 MW
    at: PSO
    readings: swarm
    config: {system: guvenc6_rounded, demand: 500, algo: {name: pso, iterations: 400, inertia_start: 1,
      inertia_end: 1, cognitive: 1, social: 1}}
    figures: {min: '27596'}
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 500 MW, PSO
    config: {system: guvenc6_rounded, demand: 500}
    figures: {mw: 35.20 13.88 71.74 101.98 141.89 146.09, cost: '27596', loss: '9.46'}
    disclosed: The paper itself prints a surplus of 1.31 MW.
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 500 MW, bees
    group: guvenc6_rounded, 500 MW
    at: bees
    readings: balance
    config: {system: guvenc6_rounded, demand: 500, algo: {name: bees, iterations: 400}}
    figures: {min: '27532'}
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 500 MW, bees
    config: {system: guvenc6_rounded, demand: 500}
    figures: {mw: 10.0 10.00 89.38 93.56 130.00 176.90, cost: '27532', loss: '9.83'}
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 500 MW, ACS
    group: guvenc6_rounded, 500 MW
    at: ACS
    readings: balance
    config: {system: guvenc6_rounded, demand: 500, algo: {name: acs, iterations: 400}}
    figures: {min: '27507'}
    headline: true
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 500 MW, ACS
    config: {system: guvenc6_rounded, demand: 500}
    figures: {mw: 36.39 10.00 84.80 84.77 168.45 125.01, cost: '27507', loss: '9.41'}
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 800 MW, PSO
    group: guvenc6_rounded, 800 MW
    at: PSO
    readings: swarm
    curve: Fig. 2
    config: {system: guvenc6_rounded, demand: 800, algo: {name: pso, iterations: 400, inertia_start: 1,
      inertia_end: 1, cognitive: 1, social: 1}}
    figures: {min: '42081'}
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 800 MW, PSO
    config: {system: guvenc6_rounded, demand: 800}
    figures: {mw: 34.77 20.97 129.16 157.09 213.27 271.96, cost: '42081', loss: '25.37'}
    disclosed: The paper itself prints a surplus of 1.84 MW.
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 800 MW, bees
    group: guvenc6_rounded, 800 MW
    at: bees
    readings: balance
    curve: Fig. 2
    config: {system: guvenc6_rounded, demand: 800, algo: {name: bees, iterations: 400}}
    figures: {min: '41987'}
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 800 MW, bees
    config: {system: guvenc6_rounded, demand: 800}
    figures: {mw: 20.10 34.71 140.71 128.77 238.62 262.23, cost: '41987', loss: '25.10'}
    disclosed: The paper itself prints a surplus of 0.03 MW.
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 800 MW, ACS
    group: guvenc6_rounded, 800 MW
    at: ACS
    readings: balance
    curve: Fig. 2
    config: {system: guvenc6_rounded, demand: 800, algo: {name: acs, iterations: 400}}
    figures: {min: '41899'}
    headline: true
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 800 MW, ACS
    config: {system: guvenc6_rounded, demand: 800}
    figures: {mw: 33.03 15.46 141.04 138.19 257.64 239.87, cost: '41899', loss: '25.24'}
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 1000 MW, PSO
    group: guvenc6_rounded, 1000 MW
    at: PSO
    readings: swarm
    config: {system: guvenc6_rounded, demand: 1000, algo: {name: pso, iterations: 400, inertia_start: 1,
      inertia_end: 1, cognitive: 1, social: 1}}
    figures: {min: '52576'}
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 1000 MW, PSO
    config: {system: guvenc6_rounded, demand: 1000}
    figures: {mw: 54.91 27.26 216.68 148.73 323.08 270.21, cost: '52576', loss: '38.79'}
    disclosed: The paper itself prints a surplus of 2.08 MW.
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 1000 MW, bees
    group: guvenc6_rounded, 1000 MW
    at: bees
    readings: balance
    config: {system: guvenc6_rounded, demand: 1000, algo: {name: bees, iterations: 400}}
    figures: {min: '52497'}
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 1000 MW, bees
    config: {system: guvenc6_rounded, demand: 1000}
    figures: {mw: 47.43 36.46 219.70 170.30 250.80 313.48, cost: '52497', loss: '38.17'}
    disclosed: The paper itself prints a surplus of 0.01 MW.
  - kind: trials
    table: Six-unit table
    label: guvenc6_rounded, 1000 MW, ACS
    group: guvenc6_rounded, 1000 MW
    at: ACS
    readings: balance
    config: {system: guvenc6_rounded, demand: 1000, algo: {name: acs, iterations: 400}}
    figures: {min: '52365'}
    headline: true
  - kind: dispatch
    table: Six-unit table
    label: guvenc6_rounded, 1000 MW, ACS
    config: {system: guvenc6_rounded, demand: 1000}
    figures: {mw: 41.82 28.68 192.18 171.87 304.54 300.12, cost: '52365', loss: '39.22'}
  - kind: trials
    table: Ten-unit table
    label: basu10, 1500 MW, PSO
    group: basu10, 1500 MW
    at: PSO
    readings: swarm
    config: {system: basu10, demand: 1500, algo: {name: pso, iterations: 400, inertia_start: 1,
      inertia_end: 1, cognitive: 1, social: 1}}
    figures: {min: '81921'}
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 1500 MW, PSO
    config: {system: basu10, demand: 1500}
    figures: {mw: 53.30 67.38 57.30 25.44 57.55 83.25 146.23 191.51 436.46 433.81, cost: '81921',
      loss: '51.45'}
    disclosed: The paper itself prints a surplus of 0.79 MW.
  - kind: trials
    table: Ten-unit table
    label: basu10, 1500 MW, bees
    group: basu10, 1500 MW
    at: bees
    readings: balance
    config: {system: basu10, demand: 1500, algo: {name: bees, iterations: 400}}
    figures: {min: '81894'}
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 1500 MW, bees
    config: {system: basu10, demand: 1500}
    figures: {mw: 50.08 29.69 70.03 20.00 50.00 87.65 263.77 266.26 330.57 381.12, cost: '81894',
      loss: '49.15'}
    disclosed: The paper itself prints a surplus of 0.01 MW.
  - kind: trials
    table: Ten-unit table
    label: basu10, 1500 MW, ACS
    group: basu10, 1500 MW
    at: ACS
    readings: balance
    config: {system: basu10, demand: 1500, algo: {name: acs, iterations: 400}}
    figures: {min: '81423'}
    headline: true
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 1500 MW, ACS
    config: {system: basu10, demand: 1500}
    figures: {mw: 10.00 60.01 69.00 62.36 50.00 70.00 214.67 244.57 377.88 390.72, cost: '81423',
      loss: '49.21'}
  - kind: trials
    table: Ten-unit table
    label: basu10, 1800 MW, PSO
    group: basu10, 1800 MW
    at: PSO
    readings: swarm
    curve: Fig. 3
    config: {system: basu10, demand: 1800, algo: {name: pso, iterations: 400, inertia_start: 1,
      inertia_end: 1, cognitive: 1, social: 1}}
    figures: {min: '99907'}
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 1800 MW, PSO
    config: {system: basu10, demand: 1800}
    figures: {mw: 45.47 67.82 91.02 75.58 78.71 116.10 139.38 332.96 460.42 463.83, cost: '99907',
      loss: '71.19'}
    disclosed: The paper itself prints a surplus of 0.10 MW.
  - kind: trials
    table: Ten-unit table
    label: basu10, 1800 MW, bees
    group: basu10, 1800 MW
    at: bees
    readings: balance
    curve: Fig. 3
    config: {system: basu10, demand: 1800, algo: {name: bees, iterations: 400}}
    figures: {min: '99790'}
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 1800 MW, bees
    config: {system: basu10, demand: 1800}
    figures: {mw: 13.60 59.44 98.54 86.57 91.87 90.38 279.44 305.26 435.93 412.87, cost: '99790',
      loss: '69.81'}
    disclosed: The paper itself prints a surplus of 4.09 MW.
  - kind: trials
    table: Ten-unit table
    label: basu10, 1800 MW, ACS
    group: basu10, 1800 MW
    at: ACS
    readings: balance
    curve: Fig. 3
    config: {system: basu10, demand: 1800, algo: {name: acs, iterations: 400}}
    figures: {min: '98824'}
    headline: true
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 1800 MW, ACS
    config: {system: basu10, demand: 1800}
    figures: {mw: 55.00 80.00 79.83 74.21 59.68 70.00 258.87 292.60 438.55 462.93, cost: '98824',
      loss: '71.65'}
    disclosed: The paper itself prints a surplus of 0.02 MW.
  - kind: trials
    table: Ten-unit table
    label: basu10, 2000 MW, PSO
    group: basu10, 2000 MW
    at: PSO
    readings: swarm
    config: {system: basu10, demand: 2000, algo: {name: pso, iterations: 400, inertia_start: 1,
      inertia_end: 1, cognitive: 1, social: 1}}
    figures: {min: '115970'}
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 2000 MW, PSO
    config: {system: basu10, demand: 2000}
    figures: {mw: 35.35 47.13 96.50 118.56 131.72 197.55 278.89 333.69 418.84 450.29, cost: '115970',
      loss: '85.03'}
    disclosed: The paper itself prints a surplus of 23.48 MW.
  - kind: trials
    table: Ten-unit table
    label: basu10, 2000 MW, bees
    group: basu10, 2000 MW
    at: bees
    readings: balance
    config: {system: basu10, demand: 2000, algo: {name: bees, iterations: 400}}
    figures: {min: '115240'}
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 2000 MW, bees
    config: {system: basu10, demand: 2000}
    figures: {mw: 10.45 55.49 73.96 118.84 118.74 223.69 248.66 312.93 456.46 464.87, cost: '115240',
      loss: '84.03'}
    disclosed: The paper itself prints a surplus of 0.07 MW.
  - kind: trials
    table: Ten-unit table
    label: basu10, 2000 MW, ACS
    group: basu10, 2000 MW
    at: ACS
    readings: balance
    config: {system: basu10, demand: 2000, algo: {name: acs, iterations: 400}}
    figures: {min: '113550'}
    headline: true
  - kind: dispatch
    table: Ten-unit table
    label: basu10, 2000 MW, ACS
    config: {system: basu10, demand: 2000}
    figures: {mw: 53.78 77.11 108.00 93.32 143.24 158.54 275.85 302.38 455.37 418.27, cost: '113550',
      loss: '85.84'}
