# The Bachoco dam review thesis, chapter 5. `tol` is absolute. `published` is as printed there; `corrected` is an
# independent calculation with its slips put right. The series is the one that the thesis fits, and holds no storms.
fitted_series_mm: [36.4167, 34.83, 46.26, 43.16, 36.2167, 43.1667, 47.5167, 36.725, 55.7583, 43.1833, 38.9583, 25.3333, 38.9583,
  28.1333, 57.125, 55.4444, 65.0583, 70.9333, 83.1583, 56.95, 39.6875]
published:
  rain.gumbel_location: {value: 40.37304, tol: 0.001}
  rain.gumbel_scale: {value: 11.15007, tol: 0.0002}
  rain.ee_exponential: {value: 3.65, tol: 0.002}
  rain.ee_gumbel: {value: 3.016, tol: 0.002}
  rain.p500_mm: {value: 109.655, tol: 0.005}
corrected:
  rain.ee_normal: {value: 4.118, tol: 0.003}
  crest_only.peak_outflow_m3s: {value: 100.426, tol: 0.5}
  crest_only.name_m: {value: 107.555, tol: 0.01}
  full.peak_outflow_m3s: {value: 108.08, tol: 1}
  full.name_m: {value: 107.231, tol: 0.02}
  full.available_freeboard_m: {value: 2.469, tol: 0.02}
  navojoa.p500_mm: {value: 197.2, tol: 0.05}
