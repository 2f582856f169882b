# England and others (2019), Bulletin 17C, appendix 10, example 1 and table 10-5, from secondary transcriptions.
station_moments_log10:
  mean: 3.328623
  std: 0.140288
  skew: 0.396626
  abs_tol: {mean: 0.0001, std: 0.0001, skew: 0.001}
published_quantiles_cfs:
  skew: station
  by_aep: {0.1: 3261, 0.04: 3911, 0.02: 4422, 0.01: 4957, 0.005: 5519, 0.002: 6313}
  rel_tol: 0.001
