# pa from 0 to 1: the CS paper's Table 2.
defaults:
  - override /algo@_global_.algo: cs

name: cs_pa
space:
  pa: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
