# Energy loss, around the AAA paper's 0.002, 0.02 and 0.3.
defaults:
  - override /algo@_global_.algo: aaa

name: aaa_energy_loss
space:
  energy_loss: [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.3, 0.5, 1.0]
