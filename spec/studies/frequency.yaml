# yaml-language-server: $schema=../study.schema.json
# Table V of the paper and its figure. Each run's report draws the frequency after the loss.
version: 1
name: Frequency after the loss
description: How far does frequency fall when the fleets deliver less than expected?
base: bases/sensitivity.yaml

cases:
  Unimodal joint: {set: {ambiguity.method: joint}}
  Unimodal individual: {set: {ambiguity.method: individual}}
  Deterministic: {set: {ambiguity.method: deterministic}}
