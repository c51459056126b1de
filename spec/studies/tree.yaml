# yaml-language-server: $schema=../study.schema.json
version: 1
name: The quicker tree
description: How far do four branches that join again move the realised cost, and a charger's value?
base: bases/four-months.yaml

grid:
  tree:
    full: {}
    quicker: {scenarios: {quantiles: [0.005, 0.1, 0.5, 0.9], rejoin_h: 6}}

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Unimodal: {}
