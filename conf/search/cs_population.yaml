# 10 to 100 nests: the CS paper's Table 3.
defaults:
  - override /algo@_global_.algo: cs

name: cs_population
space:
  pop_size: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
