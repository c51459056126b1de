# yaml-language-server: $schema=../study.schema.json
# The paper's figure of hourly nadir security.
version: 1
name: Reliability by ambiguity set
description: How often is a promise made at 1% risk kept, in the worst hour?
base: bases/sensitivity.yaml

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Joint:
    set: {ambiguity.method: joint}
    grid: {ambiguity.set: [gaussian, unimodal, dro]}
