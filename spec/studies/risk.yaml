# yaml-language-server: $schema=../study.schema.json
# The paper's figure of value against risk.
version: 1
name: Value by accepted risk
description: What does caution cost?
base: bases/sensitivity.yaml

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Unimodal:
    grid: &risks {ambiguity.risk: [0.001, 0.01, 0.05, 0.2]}
  DRO:
    set: {ambiguity.set: dro}
    grid: *risks
