name: Cachí
note: >-
  A worked example from the figures that Parrales Castillo published in 2015, not a finding on the real dam.
  The category and the wave allowances are assumed.
type: concrete_arch
criteria: {rules: guide4, category: A}      # assumed: Costa Rica does not use the Spanish guide
levels: {normal: 990, max_flood: 995, crest: 996}
height: 75
crest_length: 118                           # 148 m, less the spillway
storage: data/cachi/storage.csv

outlets:
  main: {kind: table, rating: data/cachi/rating_main.csv, gates: 2}
  bottom: {kind: table, rating: data/cachi/rating_outlet.csv, low_level: true, reliable_in_flood: true}

floods:
  regional: {kind: quantiles, table: data/cachi/quantiles.csv, shape: data/cachi/pmf.csv}
  pmf: {kind: hydrograph, file: data/cachi/pmf.csv, role: extreme}
adopt: {design: regional, extreme: regional}

scenarios:
  no_bottom: {out_of_service: {bottom: all}, governs: false}
  one_gate: {out_of_service: {main: 1}}

waves:
  allowance: {normal: 1.5, flood: 1.0}      # assumed
