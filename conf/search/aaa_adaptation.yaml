# Adaptation probability, around the AAA paper's 0.5, 0.7 and 0.8.
defaults:
  - override /algo@_global_.algo: aaa

name: aaa_adaptation
space:
  adaptation: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
