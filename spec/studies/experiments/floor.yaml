# yaml-language-server: $schema=../../study.schema.json
# With a correlation of 1 the joint rule adds up the fleets' margins. That is the paper's individual
# rule, in which one fleet's promise may be negative; ours stops each at zero.
version: 1
name: The individual rule, with and without its floor
description: Why does pooling a domestic and a work fleet add less here than in the paper?
base: ../bases/sensitivity.yaml

grid: {ambiguity.std_scale: [1, 2]}

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Individual: {set: {ambiguity.method: individual}}
  Individual without the floor: {set: {ambiguity.method: joint, ambiguity.correlation: 1}}
  Joint: {set: {ambiguity.method: joint}}
