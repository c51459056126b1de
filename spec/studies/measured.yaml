# yaml-language-server: $schema=../study.schema.json
# Needs three public files. The first lines of ../gb2030-measured.yaml say where to get them.
version: 1
name: The value of a charger on measured data
description: What is a charger worth with NESO's 2020 series and two real charging logs?
base: ../gb2030-measured.yaml
set:  # the paper's assumptions, as in bases/paper.yaml
  solver.name: auto
  storage: {pumped: &both {simultaneous: true}, battery_1: *both, battery_2: *both}
  frequency.n_minus_1: false
  frequency.services: {fast: &none {sustain_h: 0}, v2g: *none, slow: *none}
  scenarios: {quantiles: [0.005, 0.1, 0.3, 0.5, 0.7, 0.9, 0.995], rejoin_h: null}

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Unimodal joint: {set: {ambiguity.set: unimodal, ambiguity.method: joint}}
  Empirical: {set: {ambiguity.set: empirical, ambiguity.method: joint-convex}}
