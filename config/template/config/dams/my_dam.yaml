# yaml-language-server: $schema=../dam.schema.json
#
# One file per dam; the file's name is the dam's name in commands. Paths start at the workspace.
# A bare number is in m, m³/s or m/s; rain is in mm, basins in km², fetch and rivers in km, time in h.
# Any of them may carry its own unit instead: 3881.8 ft, 125 km/h.
# With the line `units: us`, every bare number is in ft, cfs, mph, in, mi² or mi instead.
# Check your edits with `resguardo validate`, then evaluate with `resguardo run`.

name: My dam (made-up numbers)
type: earthfill                # earthfill, rockfill, concrete_gravity or concrete_arch
criteria:
  rules: nts2                  # nts2, guide4, nc972, or a file of yours in config/rules/
  category: B                  # A, B or C, from the dam-break study

levels:
  normal: 100                  # top of normal operation
  crest: 104.5                 # parapets do not count
  core_top: 104.2              # embankments: top of the impervious element
  # max_flood: 103             # the highest flood level that the dam was designed for
height: 26
settlement: 0.1                # expected, at the crest
crest_length: 220              # with it, water above the crest flows over the dam

# Tables are CSV files. Columns are found by name, with the unit in the header: level_m, Volumen (hm3).
storage: data/my_dam/storage.csv

outlets:
  spillway: {kind: weir, crest: 100, length: 25, coefficient: 2.0}
  # gated: {kind: table, rating: data/my_dam/rating.csv, gates: 2}
  # ogee: {kind: ogee, crest: 100, length: 25, design_head: 2.5, approach_height: 4, abutment_coefficient: 0.1}
  # Only spillways count in a flood, unless you vouch for the others:
  # bottom: {kind: orifice, sill: 82, diameter: 1.2, coefficient: 0.6, low_level: true, reliable_in_flood: true}

records:
  gauge:
    path: data/my_dam/peaks.csv
    variable: peak_flow        # peak_flow, daily_flow, flow, max_rain or daily_rain
  # rain_gauge: {path: data/my_dam/rain.csv, variable: daily_rain}

# Every check is made under every flood, and its worst result governs. `adopt` narrows the floods that count.
floods:
  gauged:
    kind: flow_frequency
    record: gauge
    shape: data/my_dam/shape.csv   # a pattern flood, scaled to each peak
    distribution: gumbel       # leave it out to take the distribution that fits best
  # project: {kind: hydrograph, file: data/my_dam/project.csv, role: design}
  # regional: {kind: quantiles, table: data/my_dam/quantiles.csv, shape: data/my_dam/shape.csv}
  # from_rain:
  #   kind: rainfall_runoff
  #   record: rain_gauge
  #   basin: {area: 60, channel_length: 14, channel_drop: 300}
  #   storm: {torrentiality: 10}
  #   losses: {curve_number: 70}
# adopt: {design: gauged, extreme: gauged}

# scenarios:
#   one_gate: {out_of_service: {gated: 1}}

waves:
  wind: {normal: 120 km/h, flood: 70 km/h}
  fetch: 1.5
  slope: 3                     # upstream face, horizontal over vertical
  facing: riprap               # smooth, grass, riprap_one_layer or riprap
  seismic: 0                   # height of earthquake waves, from your own study; 0 states that none is expected
  # With your own setup plus run-up, write allowance: {normal: 1.5, flood: 0.8} in place of the wind.

# Chutes, gate rules, stability, sediment, probability and alternatives are in the manual: docs/guide/dam-file.md.
