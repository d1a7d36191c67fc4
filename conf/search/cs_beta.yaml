# beta from 0.3 to 2: the CS paper's Table 4.
defaults:
  - override /algo@_global_.algo: cs

name: cs_beta
space:
  beta: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2.0]
