# docs/commands.md describes every key.
defaults:
  - _self_
  - pipeline: solve
  - system: ieee40
  - case: base
  - algo: aaa
  - search: joint
  - paper: all
  - executor: threads
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

demand: null  # MW; null is the system's standard demand
trials: 20
seed: 0
budget: null  # evaluations per trial; null is the system's default
constraints: park  # park, proportional or penalty
penalty_factor: null  # $/h per MW of mismatch; null is automatic
q_limits: switch  # on a network: switch, none or saadat
objective: cost  # cost, loss, emission, or two joined by +
weight: 0.5  # of the first of two objectives
scale: range  # of the second: range, qm or a number
bound_seconds: 2.0  # time allowed for the reference optimum
workers: null  # null is all cores
out: null  # a folder that also gets the artifacts

tracking:
  enabled: true
  folder: mlruns
  experiment: eldlab

hydra:
  output_subdir: null
  run:
    dir: .
  sweep:
    # Hydra writes every override there, credentials included, so it is a temporary folder.
    dir: ${eldlab.scratch:}
    subdir: .
  help:
    template: |
      eldlab runs, tunes, compares and checks economic load dispatch algorithms.
      Usage: eldlab key=value ...    (in a checkout: python run.py key=value ...)

        eldlab algo=aaa system=ieee40
        eldlab algo=cs algo.pa=0.9 system=ieee13 demand=2520 trials=100 seed=1
        eldlab algo=exact system=ieee40
        eldlab algo=my_algorithm.py system=ieee13
        eldlab algo=mcsos system=ieee26 case=bus25_load case.load_mw=100
        eldlab system=file system.units=units.xlsx system.loss=b.csv demand=850
        eldlab system=matpower system.path=case57.m
        eldlab -m algo=aaa,cs system=ieee13,ieee40      every combination
        eldlab pipeline=compare system=ieee13 'algos=[aaa,cs,pso]'
        eldlab pipeline=tune algo=cs system=ieee40 search=cs_pa
        eldlab pipeline=pareto algo=ep system=ieee30_moep case=load_150
        eldlab pipeline=verify system=ieee40 dispatch=best.csv claimed=121409.17
        eldlab pipeline=reproduce paper=cs
        eldlab pipeline=repeat run_id=ID                run a tracked run again
        eldlab pipeline=export system=ieee6             its tables, as a template
        eldlab pipeline=list                            every name you can use
        eldlab pipeline=ui                              browse runs in MLflow

      Keys
        demand        MW (default: the system's standard demand)
        trials, seed  independent trials (20), and the seed they derive from (0)
        budget        objective evaluations per trial (default: the system's)
        constraints   park (default), proportional or penalty
        objective     cost (default), loss, emission, or a sum such as cost+loss
        q_limits      on a network: switch (default), none or saadat
        workers       threads (default: all cores); executor=dask for a cluster
        out           a folder that also gets result.json, tables and plots

      Add --cfg job to any command to see all its keys and values.
      Exit status: 0 done; 1 verify or repeat found a difference; 2 bad input or
      no feasible dispatch; 130 interrupted.
