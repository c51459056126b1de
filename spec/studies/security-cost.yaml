# yaml-language-server: $schema=../study.schema.json
# The paper's figure of the cost of frequency security. Each system is compared with itself
# without frequency limits, so the saving is negative: it is what security costs.
version: 1
name: The cost of frequency security
description: What do the frequency limits cost, and how far do batteries or V2G bring that down?
base: bases/sensitivity.yaml

grid:
  fast response:
    none: {ambiguity.method: none, storage.battery_1.response_mw: null}
    0.4 GW battery: {ambiguity.method: none}
    0.8 GW battery:
      ambiguity.method: none
      storage.battery_1: {power_mw: 800, energy_mwh: 1600, response_mw: {fast: 1600}}
    1.2 GW battery:
      ambiguity.method: none
      storage.battery_1: {power_mw: 1200, energy_mwh: 2400, response_mw: {fast: 2400}}
    1.15 GW V2G: {storage.battery_1.response_mw: null}
    2.3 GW V2G:
      storage.battery_1.response_mw: null
      fleets.domestic.chargers: 170000
      fleets.work.chargers: 30000
    3.45 GW V2G:
      storage.battery_1.response_mw: null
      fleets.domestic.chargers: 255000
      fleets.work.chargers: 45000

baseline: No frequency limits
cases:
  No frequency limits: {set: {frequency: null}}
  Secure: {}
