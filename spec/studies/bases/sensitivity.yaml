# yaml-language-server: $schema=../../schema.json
# The same four weeks on the quicker tree of gb2030.yaml. tree.yaml measures what that changes.
version: 1
extends: four-weeks.yaml
scenarios: {quantiles: [0.005, 0.1, 0.5, 0.9], rejoin_h: 6}
