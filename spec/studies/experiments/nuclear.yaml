# yaml-language-server: $schema=../../study.schema.json
# Nuclear units are turned down to shrink the largest loss. With V2G response they need not be, and
# their output then takes the place of gas that would otherwise have made room for wind.
version: 1
name: Curtailment avoided, with and without de-loading
description: Why does V2G response avoid less curtailment here than in the paper?
base: ../bases/sensitivity.yaml

grid:
  nuclear:
    may de-load: {}
    held at its rating: {units.nuclear.min_stable_mw: 1800}

baseline: No V2G response
cases:
  No V2G response: {set: {ambiguity.method: none}}
  Unimodal: {}
