# docs/reference/commands.md describes every key.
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

demand: null  # MW, a list of them, or a file; null is the system's standard demand
period_hours: null  # null is from the file's times, or else 1
trials: 20
seed: 0
budget: null  # evaluations per trial; null is the system's default
constraints: park  # park, shift, proportional, slack or penalty
slack_unit: null  # under constraints=slack; null is the first
penalty_factor: null  # $/h per MW of mismatch; null is automatic
q_limits: switch  # on a network: switch, none or saadat
line_limits: report  # or enforce, which makes the ratings constraints
objective: cost  # cost, loss, emission, or two joined by +
weight: 0.5  # of the first of two objectives
scale: range  # of the second: range, qm or a number
tolerance: null  # values this close count as the same; null follows the objective's size
bound_seconds: 2.0  # time allowed for the reference optimum
workers: null  # null is all cores
out: null  # a folder that also gets the artifacts

tracking:
  enabled: true
  folder: mlruns
  experiment: null  # null is MLFLOW_EXPERIMENT_NAME, or else eldlab

hydra:
  output_subdir: null
  run:
    dir: .
  sweep:
    # Hydra writes every override there, credentials included, so it is a temporary folder.
    dir: ${eldlab.scratch:}
    subdir: .
