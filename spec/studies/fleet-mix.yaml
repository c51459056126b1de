# yaml-language-server: $schema=../study.schema.json
# Table VI of the paper and its figure. The table's heading says domestic fleets where its text
# says work fleets; this follows the text. Each work fleet has its own seed, so they are independent.
version: 1
name: Joint against individual, by mix of fleets
description: How much does pooling the fleets' uncertainty add?
base: bases/sensitivity.yaml

grid:
  fleets:
    one work: {fleets.domestic: null}
    domestic and work: {}
    two work:
      fleets.domestic: null
      fleets.work_2: &second
        chargers: 15000
        charger_kw: 20
        one_way_efficiency: 0.95
        battery_kwh: 50
        arrival_kwh: 36
        departure_kwh: 45
        service: v2g
        connections: {model: ../models/work.yaml, seed: 6, sample_chargers: 200}
    three work:
      fleets.domestic: null
      fleets.work_2: *second
      fleets.work_3: *second
      fleets.work_3.connections.seed: 7

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Individual: {set: {ambiguity.method: individual}}
  Joint: {set: {ambiguity.method: joint}}
