# Figures are quoted, to keep the digits as printed. See docs/reference/paper-files.md.
citation: >-
  Zamani, Musirin, Suliman, Bouktir and Kalam, "Implementation of Modified Chaos Embedded Symbiotic
  Organisms Search Algorithm to Solve Economic Dispatch Problem" (2018)
conclusions:
  - statement: mCSOS reaches the printed best cost in each of 11 cases.
    test: reaches
    groups: [base, outage as run, bus 25 at 0 MW, bus 25 at 20 MW, bus 25 at 40 MW, bus 25 at 60 MW, bus 25
      at 80 MW, bus 25 at 100 MW, bus 25 at 120 MW, bus 25 at 140 MW, bus 25 at 160 MW]
    favoured: [mcsos]
  - statement: mCSOS gives lower costs than PSO.
    test: beats
    groups: [base, outage as run, bus 25 at 0 MW, bus 25 at 20 MW, bus 25 at 40 MW, bus 25 at 60 MW, bus 25
      at 80 MW, bus 25 at 100 MW, bus 25 at 120 MW, bus 25 at 140 MW, bus 25 at 160 MW]
    favoured: [mcsos]
    rivals: [pso]
  - statement: mCSOS gives lower costs than EP.
    test: beats
    groups: [base, outage as run, bus 25 at 0 MW, bus 25 at 20 MW, bus 25 at 40 MW, bus 25 at 60 MW, bus 25
      at 80 MW, bus 25 at 100 MW, bus 25 at 120 MW, bus 25 at 140 MW, bus 25 at 160 MW]
    favoured: [mcsos]
    rivals: [ep]
  - statement: mCSOS gives lower costs than AIS.
    test: beats
    groups: [base, outage as run, bus 25 at 0 MW, bus 25 at 20 MW, bus 25 at 40 MW, bus 25 at 60 MW, bus 25
      at 80 MW, bus 25 at 100 MW, bus 25 at 120 MW, bus 25 at 140 MW, bus 25 at 160 MW]
    favoured: [mcsos]
    rivals: [ais]
  - statement: The chaotic local search improves on plain SOS.
    test: beats
    groups: [chaos on ieee26, chaos on ieee13]
    favoured: [mcsos]
    added: true
assumptions:
  - >-
    The power flow is Saadat's textbook procedure at a tolerance of 1e-4 (q_limits=saadat), which
    the pre-optimised costs fit.
  - >-
    In the outage, the unit's 79 MW stay injected and unpriced, which both printed costs fit.
  - >-
    PSO, EP and AIS have no stated settings. They get mCSOS's 20 members and 100 iterations, and our
    defaults otherwise.
  - >-
    Under the textbook's power flow the optimum shown is a local one, by gradient descent. The
    proved bound allows for any drift of the set points, and is therefore weaker.
not_rerun:
  - >-
    Nothing: each of its tables is rerun.
config: {system: ieee26, q_limits: saadat, trials: 20, budget: 100000}
readings:
  swarm:
    our defaults: {}
    smaller steps: {algo: {max_speed: 0.05}}
    larger steps: {algo: {max_speed: 1.0}}
  mutation:
    our defaults: {}
    smaller steps: {algo: {beta: 0.003}}
    larger steps: {algo: {beta: 0.3}}
entries:
  - kind: start
    table: Table III
    label: base
    config: {}
    figures: {cost: '16760.73'}
  - kind: trials
    table: Table III
    label: base, mcsos
    group: base
    at: mcsos
    config: {algo: {name: mcsos, pop_size: 20, iterations: 100}}
    figures: {min: '15446.74', mean: '15446.74', max: '15446.74'}
    headline: true
  - kind: trials
    table: Table III
    label: base, pso
    group: base
    at: pso
    readings: swarm
    config: {algo: {name: pso, pop_size: 20, iterations: 100}}
    figures: {min: '15446.76', mean: '15446.80', max: '15446.87'}
  - kind: trials
    table: Table III
    label: base, ep
    group: base
    at: ep
    readings: mutation
    config: {algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '15453.77', mean: '15454.22', max: '15462.71'}
  - kind: trials
    table: Table III
    label: base, ais
    group: base
    at: ais
    readings: mutation
    config: {algo: {name: ais, pop_size: 20, iterations: 100}}
    figures: {min: '15450.10', mean: '15453.57', max: '15453.75'}
  - kind: start
    table: Table IV
    label: outage as run
    config: {case: {outage_bus: 2, keep_injection: true}}
    figures: {cost: '15712.68'}
  - kind: trials
    table: Table IV
    label: outage as run, mcsos
    group: outage as run
    at: mcsos
    config: {case: {outage_bus: 2, keep_injection: true}, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '14495.04', mean: '14495.04', max: '14495.04'}
    headline: true
  - kind: trials
    table: Table IV
    label: outage as run, pso
    group: outage as run
    at: pso
    readings: swarm
    config: {case: {outage_bus: 2, keep_injection: true}, algo: {name: pso, pop_size: 20, iterations: 100}}
    figures: {min: '14495.04', mean: '14495.04', max: '14495.05'}
  - kind: trials
    table: Table IV
    label: outage as run, ep
    group: outage as run
    at: ep
    readings: mutation
    config: {case: {outage_bus: 2, keep_injection: true}, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '14498.17', mean: '14498.19', max: '14498.55'}
  - kind: trials
    table: Table IV
    label: outage as run, ais
    group: outage as run
    at: ais
    readings: mutation
    config: {case: {outage_bus: 2, keep_injection: true}, algo: {name: ais, pop_size: 20, iterations: 100}}
    figures: {min: '14497.58', mean: '14498.16', max: '14498.19'}
  - kind: as_stated
    table: Table IV
    label: outage with the unit really off
    config: {case: {outage_bus: 2}}
    figures: {cost: '14495.04'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 0 MW
    config: {case: {load_bus: 25, load_mw: 0}}
    figures: {cost: '16271.79'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 0 MW, mcsos
    group: bus 25 at 0 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 0}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '15062.79', mean: '15062.79', max: '15062.79'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 0 MW, pso
    group: bus 25 at 0 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 0}, trials: 5, algo: {name: pso, pop_size: 20, iterations: 100}}
    figures: {min: '15062.83', mean: '15062.85', max: '15062.88'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 0 MW, ep
    group: bus 25 at 0 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 0}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '15078.04', mean: '15078.06', max: '15078.16'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 0 MW, ais
    group: bus 25 at 0 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 0}, trials: 5, algo: {name: ais, pop_size: 20, iterations: 100}}
    figures: {min: '15069.01', mean: '15069.01', max: '15069.01'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 20 MW
    config: {case: {load_bus: 25, load_mw: 20}}
    figures: {cost: '16618.54'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 20 MW, mcsos
    group: bus 25 at 20 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 20}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '15335.83', mean: '15335.83', max: '15335.83'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 20 MW, pso
    group: bus 25 at 20 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 20}, trials: 5, algo: {name: pso, pop_size: 20, iterations: 100}}
    figures: {min: '15335.86', mean: '15335.89', max: '15335.93'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 20 MW, ep
    group: bus 25 at 20 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 20}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '15344.24', mean: '15344.24', max: '15344.24'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 20 MW, ais
    group: bus 25 at 20 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 20}, trials: 5, algo: {name: ais, pop_size: 20, iterations: 100}}
    figures: {min: '15344.01', mean: '15344.01', max: '15344.01'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 40 MW
    config: {case: {load_bus: 25, load_mw: 40}}
    figures: {cost: '16977.92'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 40 MW, mcsos
    group: bus 25 at 40 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 40}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '15614.98', mean: '15614.98', max: '15614.98'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 40 MW, pso
    group: bus 25 at 40 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 40}, trials: 5, algo: {name: pso, pop_size: 20, iterations: 100}}
    figures: {min: '15615.02', mean: '15615.03', max: '15615.05'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 40 MW, ep
    group: bus 25 at 40 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 40}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '15620.81', mean: '15620.81', max: '15620.81'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 40 MW, ais
    group: bus 25 at 40 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 40}, trials: 5, algo: {name: ais, pop_size: 20, iterations: 100}}
    figures: {min: '15620.83', mean: '15620.83', max: '15620.83'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 60 MW
    config: {case: {load_bus: 25, load_mw: 60}}
    figures: {cost: '17350.73'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 60 MW, mcsos
    group: bus 25 at 60 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 60}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '15900.64', mean: '15900.64', max: '15900.64'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 60 MW, pso
    group: bus 25 at 60 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 60}, trials: 5, algo: {name: pso, pop_size: 20, iterations: 100}}
    figures: {min: '15900.68', mean: '15900.70', max: '15900.75'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 60 MW, ep
    group: bus 25 at 60 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 60}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '15907.69', mean: '15907.69', max: '15907.69'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 60 MW, ais
    group: bus 25 at 60 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 60}, trials: 5, algo: {name: ais, pop_size: 20, iterations: 100}}
    figures: {min: '15907.34', mean: '15907.34', max: '15907.34'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 80 MW
    config: {case: {load_bus: 25, load_mw: 80}}
    figures: {cost: '17737.87'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 80 MW, mcsos
    group: bus 25 at 80 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 80}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '16193.25', mean: '16193.25', max: '16193.25'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 80 MW, pso
    group: bus 25 at 80 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 80}, trials: 5, algo: {name: pso, pop_size: 20, iterations: 100}}
    figures: {min: '16193.27', mean: '16193.30', max: '16193.37'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 80 MW, ep
    group: bus 25 at 80 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 80}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '16195.36', mean: '16195.36', max: '16195.36'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 80 MW, ais
    group: bus 25 at 80 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 80}, trials: 5, algo: {name: ais, pop_size: 20, iterations: 100}}
    figures: {min: '16200.77', mean: '16200.77', max: '16200.77'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 100 MW
    config: {case: {load_bus: 25, load_mw: 100}}
    figures: {cost: '18140.41'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 100 MW, mcsos
    group: bus 25 at 100 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 100}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '16493.38', mean: '16493.38', max: '16493.38'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 100 MW, pso
    group: bus 25 at 100 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 100}, trials: 5, algo: {name: pso, pop_size: 20,
      iterations: 100}}
    figures: {min: '16493.39', mean: '16493.43', max: '16493.49'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 100 MW, ep
    group: bus 25 at 100 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 100}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '16496.14', mean: '16496.14', max: '16496.14'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 100 MW, ais
    group: bus 25 at 100 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 100}, trials: 5, algo: {name: ais, pop_size: 20,
      iterations: 100}}
    figures: {min: '16498.01', mean: '16498.01', max: '16498.01'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 120 MW
    config: {case: {load_bus: 25, load_mw: 120}}
    figures: {cost: '18559.64'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 120 MW, mcsos
    group: bus 25 at 120 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 120}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '16801.70', mean: '16801.70', max: '16801.70'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 120 MW, pso
    group: bus 25 at 120 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 120}, trials: 5, algo: {name: pso, pop_size: 20,
      iterations: 100}}
    figures: {min: '16801.71', mean: '16801.72', max: '16801.74'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 120 MW, ep
    group: bus 25 at 120 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 120}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '16804.87', mean: '16804.87', max: '16804.87'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 120 MW, ais
    group: bus 25 at 120 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 120}, trials: 5, algo: {name: ais, pop_size: 20,
      iterations: 100}}
    figures: {min: '16805.91', mean: '16805.91', max: '16805.91'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 140 MW
    config: {case: {load_bus: 25, load_mw: 140}}
    figures: {cost: '18997.09'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 140 MW, mcsos
    group: bus 25 at 140 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 140}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '17119.26', mean: '17119.26', max: '17119.26'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 140 MW, pso
    group: bus 25 at 140 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 140}, trials: 5, algo: {name: pso, pop_size: 20,
      iterations: 100}}
    figures: {min: '17119.28', mean: '17119.28', max: '17119.29'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 140 MW, ep
    group: bus 25 at 140 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 140}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '17120.60', mean: '17120.60', max: '17120.60'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 140 MW, ais
    group: bus 25 at 140 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 140}, trials: 5, algo: {name: ais, pop_size: 20,
      iterations: 100}}
    figures: {min: '17124.57', mean: '17124.57', max: '17124.57'}
  - kind: start
    table: Tables V to VII
    label: bus 25 at 160 MW
    config: {case: {load_bus: 25, load_mw: 160}}
    figures: {cost: '19454.69'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 160 MW, mcsos
    group: bus 25 at 160 MW
    at: mcsos
    config: {case: {load_bus: 25, load_mw: 160}, trials: 5, algo: {name: mcsos, pop_size: 20,
      iterations: 100}}
    figures: {min: '17447.34', mean: '17447.34', max: '17447.34'}
    headline: true
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 160 MW, pso
    group: bus 25 at 160 MW
    at: pso
    config: {case: {load_bus: 25, load_mw: 160}, trials: 5, algo: {name: pso, pop_size: 20,
      iterations: 100}}
    figures: {min: '17447.34', mean: '17447.34', max: '17447.35'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 160 MW, ep
    group: bus 25 at 160 MW
    at: ep
    config: {case: {load_bus: 25, load_mw: 160}, trials: 5, algo: {name: ep, pop_size: 20, iterations: 100}}
    figures: {min: '17449.52', mean: '17449.52', max: '17449.52'}
  - kind: trials
    table: Tables V to VII
    label: bus 25 at 160 MW, ais
    group: bus 25 at 160 MW
    at: ais
    config: {case: {load_bus: 25, load_mw: 160}, trials: 5, algo: {name: ais, pop_size: 20,
      iterations: 100}}
    figures: {min: '17449.53', mean: '17449.53', max: '17449.53'}
  - kind: trials
    table: Our experiments
    label: ieee26, mcsos
    group: chaos on ieee26
    at: mcsos
    config: {budget: 18000, algo: {name: mcsos}}
  - kind: trials
    table: Our experiments
    label: ieee26, sos
    group: chaos on ieee26
    at: sos
    config: {budget: 18000, algo: {name: sos}}
  - kind: trials
    table: Our experiments
    label: ieee13, mcsos
    group: chaos on ieee13
    at: mcsos
    config: {system: ieee13, budget: 200000, algo: {name: mcsos}}
  - kind: trials
    table: Our experiments
    label: ieee13, sos
    group: chaos on ieee13
    at: sos
    config: {system: ieee13, budget: 200000, algo: {name: sos}}
