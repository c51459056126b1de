# yaml-language-server: $schema=../study.schema.json
# The paper's figure of value against wind and solar capacity. Each system has its own baseline.
version: 1
name: Value by wind and solar capacity
description: Does a charger gain value as renewables grow?
base: bases/sensitivity.yaml

grid:
  renewables.wind.capacity_mw: [20000, 40000, 60000]
  renewables.solar.capacity_mw: [10000, 20000]

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Unimodal: {}
