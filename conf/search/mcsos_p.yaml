# The piecewise map's p, which the mCSOS paper leaves to future work.
defaults:
  - override /algo@_global_.algo: mcsos

name: mcsos_p
space:
  p: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45]
