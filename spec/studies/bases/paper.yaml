# yaml-language-server: $schema=../../schema.json
# The GB system under the paper's assumptions, where gb2030.yaml is stricter: only a nuclear unit is
# lost, response needs no energy behind it, and a store may charge and discharge at once. Its runs
# list exposures for that reason. The scenario tree is the paper's too.
version: 1
extends: ../../gb2030.yaml

storage:
  pumped: {simultaneous: true}
  battery_1: {simultaneous: true}
  battery_2: {simultaneous: true}
frequency:
  n_minus_1: false
  services: {fast: {sustain_h: 0}, v2g: {sustain_h: 0}, slow: {sustain_h: 0}}
scenarios: {quantiles: [0.005, 0.1, 0.3, 0.5, 0.7, 0.9, 0.995], rejoin_h: null}
