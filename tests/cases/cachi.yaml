# A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica Cachí
# (Universidad de Costa Rica, 2015). `tol` is absolute. status: reproduced, the published number; indicative, published
# but resting on lost inputs; derived, an independent calculation. The main spillway's approach width is reconstructed.
spillways:
  main: {crest_m: 980.0, net_length_m: 30, piers: 1, kp: 0.01, ka: 0.1, design_head_m: 12, approach_height_m: 13, approach_width_m: 35,
    approach_side_slope: 0}
  auxiliary: {crest_m: 985.0, net_length_m: 16, piers: 0, kp: 0, ka: 0.085, design_head_m: 10, approach_height_m: 6, approach_width_m: 16,
    approach_side_slope: 0.5}
checks:
  pmf-2015-volume:
    given: {flood: pmf_2015}
    values:
      volume_hm3: {expected: 474, tol: 0.6, status: reproduced}
  c0-0.58:
    given: {p_over_hd: 0.58}
    values:
      c0: {expected: 2.111, tol: 0.005, status: reproduced}
  c0-1.045:
    given: {p_over_hd: 1.045}
    values:
      c0: {expected: 2.15, tol: 0.005, status: reproduced}
  c0-1.6:
    given: {p_over_hd: 1.6}
    values:
      c0: {expected: 2.162, tol: 0.005, status: reproduced}
  design-main:
    given: {spillway: main}
    values:
      c0: {expected: 2.15, tol: 0.005, status: reproduced}
      total_head_m: {expected: 12.44, tol: 0.01, status: reproduced}
      approach_velocity_ms: {expected: 2.94, tol: 0.02, status: reproduced}
      q_m3s: {expected: 2572, tol: 8, status: reproduced}
  design-auxiliary:
    given: {spillway: auxiliary}
    values:
      c0: {expected: 2.111, tol: 0.005, status: reproduced}
      total_head_m: {expected: 10.35, tol: 0.01, status: reproduced}
      approach_velocity_ms: {expected: 2.6, tol: 0.02, status: reproduced}
      q_m3s: {expected: 1000, tol: 4, status: reproduced}
  main-at-normal:
    given: {spillway: main, level_m: 990}
    values:
      q_m3s: {expected: 1926, tol: 8, status: reproduced}
  main-at-maximum:
    given: {spillway: main, level_m: 995}
    values:
      q_m3s: {expected: 3668, tol: 12, status: reproduced}
  route-spillway-and-outlet:
    given:
      flood: regional_10000
      structures: {main: 1, outlet: 1}
    values:
      max_level_m: {expected: 994.78, tol: 0.03, status: reproduced}
      peak_outflow_m3s: {expected: 4515, tol: 15, status: reproduced}
      freeboard_m: {expected: 1.22, tol: 0.03, status: reproduced}
      time_of_max_h: {expected: 39, tol: 0.5, status: reproduced}
  route-one-gate-and-outlet:
    given:
      flood: regional_10000
      structures: {main: 0.5, outlet: 1}
    values:
      max_level_m: {expected: 1002.51, tol: 0.3, status: indicative}
      peak_outflow_m3s: {expected: 4394, tol: 150, status: indicative}
  route-both-spillways:
    given:
      flood: regional_10000
      structures: {main: 1, auxiliary: 1}
    values:
      max_level_m: {expected: 994.82, tol: 0.03, status: reproduced}
      peak_outflow_m3s: {expected: 4572, tol: 15, status: reproduced}
      freeboard_m: {expected: 1.18, tol: 0.03, status: reproduced}
  route-pmf-2015:
    given:
      flood: pmf_2015
      structures: {main: 1, outlet: 1}
    values:
      max_level_m: {expected: 993.884, tol: 0.03, status: derived}
      peak_outflow_m3s: {expected: 4173, tol: 15, status: derived}
  threshold-spillway-only:
    given:
      level_m: 995
      structures: {main: 1}
    values:
      peak_m3s: {expected: 3828, tol: 15, status: derived}
      return_period_yr: {expected: 3681, tol: 80, status: derived}
  threshold-spillway-and-outlet:
    given:
      level_m: 995
      structures: {main: 1, outlet: 1}
    values:
      peak_m3s: {expected: 4794, tol: 15, status: derived}
      return_period_yr: {expected: 10978, tol: 200, status: derived}
