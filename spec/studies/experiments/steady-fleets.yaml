# yaml-language-server: $schema=../../study.schema.json
# Work fleets whose count is as uncertain at every hour. The deviation, 6.6% of the count, is the
# one that the paper's gain in response for two fleets implies. This is a diagnosis, not a forecast.
version: 1
name: Joint against individual, for fleets that are always uncertain
description: Why does pooling work fleets add less here than in the paper?
base: ../bases/sensitivity.yaml

set:
  fleets.domestic: null
  fleets.work: &steady
    chargers: 15000
    charger_kw: 20
    one_way_efficiency: 0.95
    battery_kwh: 50
    arrival_kwh: 36
    departure_kwh: 45
    service: v2g
    connections: {connected: 3900, std: 257}
  fleets.work_2: *steady

grid:
  fleets:
    two: {}
    three: {fleets.work_3: *steady}

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Individual: {set: {ambiguity.method: individual}}
  Joint: {set: {ambiguity.method: joint}}
