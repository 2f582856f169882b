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
# As printed, by rank. The thesis approximates the normal deviate, hence the wider tolerance of that law.
published_fits_mm:
  exponential:
    value: [76.711, 66.799, 61.001, 56.887, 53.695, 51.088, 48.884, 46.974, 45.29, 43.783, 42.42, 41.176, 40.031, 38.971,
      37.985, 37.062, 36.195, 35.377, 34.604, 33.871, 33.173]
    tol: 0.002
  gumbel:
    value: [74.58, 66.583, 61.781, 58.281, 55.486, 53.132, 51.074, 49.227, 47.534, 45.955, 44.46, 43.023, 41.625, 40.244,
      38.862, 37.454, 35.99, 34.425, 32.687, 30.621, 27.79]
    tol: 0.002
  normal:
    value: [70.99, 65.905, 62.494, 59.798, 57.5, 55.449, 53.563, 51.789, 50.09, 48.437, 46.808, 45.179, 43.527, 41.827,
      40.053, 38.167, 36.117, 33.818, 31.123, 27.712, 22.626]
    tol: 0.01
