# yaml-language-server: $schema=../study.schema.json
# The paper's figure of value against a multiplier on every standard deviation.
version: 1
name: Value by forecast error
description: What would a better or a worse forecast of connections be worth?
base: bases/sensitivity.yaml

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Deterministic: {set: {ambiguity.method: deterministic}}
  Unimodal:
    grid: {ambiguity.std_scale: [0.1, 0.5, 1, 2, 5, 10, 30]}
