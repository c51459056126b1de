# yaml-language-server: $schema=schema.json
# The same system on measured data: NESO's 2020 demand, wind and solar, and two real charging logs.
# They are not shipped. Save each, unedited, under the path shown, which starts from this file:
#
# ../data/demanddata_2020.csv: download "Historic Demand Data 2020" from https://www.neso.energy/data-portal/historic-demand-data
# ../data/norway_residential.csv: download Dataset1_charging_reports.csv from https://zenodo.org/records/13896176
# ../data/jpl_workplace.csv: download "3. Output/jpl.csv" from https://github.com/yvenn-amara/ev-load-open-data
version: 1
extends: gb2030.yaml
name: Great Britain 2030 on measured data

time:
  start: [2020-01-13, 2020-04-13, 2020-07-13, 2020-10-12]
  duration_h: 168
  warm_up_h: 12

demand:
  mw:
    file: ../data/demanddata_2020.csv
    column: [ND, EMBEDDED_WIND_GENERATION, EMBEDDED_SOLAR_GENERATION]
    rescale: {min: 20000, max: 58000}

renewables:
  wind:
    availability:
      file: ../data/demanddata_2020.csv
      column: EMBEDDED_WIND_GENERATION
      divide_by: EMBEDDED_WIND_CAPACITY
      rescale: {mean: 0.35}
  solar:
    availability:
      file: ../data/demanddata_2020.csv
      column: EMBEDDED_SOLAR_GENERATION
      divide_by: EMBEDDED_SOLAR_CAPACITY
      rescale: {mean: 0.11}

# Both logs are cut before the pandemic, and moved to the run's dates by whole weeks.
fleets:
  domestic:
    connections: {sessions: ../data/norway_residential.csv, since: 2019-01-01, until: 2020-03-01, holidays: "NO"}
  work:
    connections: {sessions: ../data/jpl_workplace.csv, logged_chargers: 52, since: 2019-01-01, until: 2020-03-01, holidays: US}
