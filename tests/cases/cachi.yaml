source: >-
  A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica Cachí (Universidad
  de Costa Rica, 2015). The approach width, the gates' trunnions, the outlet's invert and the chute's bed are
  reconstructed from its tables
provenance: published
outlets:
  main:
    {kind: ogee, crest: 980, length: 30, design_head: 12, approach_height: 13, approach_width: 35, pier_coefficient: 0.01,
     add_velocity_head: true, abutment_coefficient: 0.1, profile: data/cachi/crest_main.csv, gates: 2,
     each_gate: {height: 10.61, radius: 13.75, trunnion: 982.69, trunnion_x: 15.81}}
  auxiliary:
    {kind: ogee, crest: 985, length: 16, design_head: 10, approach_height: 6, approach_width: 16, approach_side_slope: 0.5,
     add_velocity_head: true, abutment_coefficient: 0.085, gates: 1,
     each_gate: {height: 6, radius: 12, trunnion: 987, trunnion_x: 13.786}}
  outlet:
    {kind: conduit, reliable_in_flood: true, exit_invert: 921.5, exit_height: 4.3, exit_width: 6.5, roughness: 0.05,
     reaches: [{length: 6.6, diameter: 5.72, area: 33.15, losses: 0.15}, {length: 58.9, diameter: 6.5, losses: 0.056},
               {length: 2, diameter: 5.18, area: 27.95, contraction: 0.1}]}
above_vapour_m: 8.9
seats_m: {main: 979.643, auxiliary: 984.75}
release_lip_polynomials:  # published fits of lip level against pool level
  main: [0.0061070264, -11.2408749681, 6130.5352268134]
  auxiliary: [0.0092334907, -17.4985538370, 9262.3310698594]
checks:
  storage-925-990:
    title: Cachí, storage between levels
    method: storage
    given: {level_m: 990, from_m: 925}
    values:
      volume_hm3: {expected: 41.2, tol: 0.05}
  storage-960-990:
    title: Cachí, storage between levels
    method: storage
    given: {level_m: 990, from_m: 960}
    values:
      volume_hm3: {expected: 37.7, tol: 0.05}
  storage-990-995:
    title: Cachí, storage between levels
    method: storage
    given: {level_m: 995, from_m: 990}
    values:
      volume_hm3: {expected: 14.8, tol: 0.05}
  pmf-2015-volume:
    title: Cachí, probable maximum flood of 2015
    method: hydrograph
    given: {flood: pmf_2015}
    values:
      volume_hm3: {expected: 474, tol: 0.6}
  regional-volume:
    title: Cachí, flood of 10,000 years
    method: hydrograph
    given: {flood: regional_10000}
    values:
      volume_hm3: {expected: 512.39, tol: 0.5, provenance: recomputed}
  regional-volume-above-annual-flood:
    title: Cachí, flood of 10,000 years above the annual one
    method: hydrograph
    given: {flood: regional_10000, above_m3s: 272}
    values:
      volume_hm3: {expected: 452.5, tol: 1, printed: 414.1}
  c0-0.58:
    title: Cachí, the chart readings that anchor our C0 (no independent test)
    method: base_coefficient
    given: {p_over_hd: 0.58}
    values:
      c0: {expected: 2.111, tol: 0.005}
  c0-1.045:
    title: Cachí, the chart readings that anchor our C0 (no independent test)
    method: base_coefficient
    given: {p_over_hd: 1.045}
    values:
      c0: {expected: 2.15, tol: 0.005}
  c0-1.6:
    title: Cachí, the chart readings that anchor our C0 (no independent test)
    method: base_coefficient
    given: {p_over_hd: 1.6}
    values:
      c0: {expected: 2.162, tol: 0.005}
  design-main:
    title: Cachí, design points of both spillways
    method: design_point
    given: {spillway: main}
    values:
      c0: {expected: 2.15, tol: 0.005}
      total_head_m: {expected: 12.44, tol: 0.01}
      approach_velocity_ms: {expected: 2.94, tol: 0.02}
      q_m3s: {expected: 2572, tol: 8}
  design-auxiliary:
    title: Cachí, design points of both spillways
    method: design_point
    given: {spillway: auxiliary}
    values:
      c0: {expected: 2.111, tol: 0.005}
      total_head_m: {expected: 10.35, tol: 0.01}
      approach_velocity_ms: {expected: 2.6, tol: 0.02}
      q_m3s: {expected: 1000, tol: 4}
  main-at-normal:
    title: Cachí, main spillway from geometry at 990 m
    method: free_rating
    given: {spillway: main, level_m: 990}
    values:
      q_m3s: {expected: 1926, tol: 8}
  main-at-maximum:
    title: Cachí, main spillway from geometry at 995 m
    method: free_rating
    given: {spillway: main, level_m: 995}
    values:
      q_m3s: {expected: 3668, tol: 12}
  auxiliary-at-normal:
    title: Cachí, auxiliary spillway at 990 m
    method: free_rating
    given: {spillway: auxiliary, level_m: 990}
    values:
      q_m3s: {expected: 339.7, tol: 3, printed: 329}
  both-spillways-at-normal:
    title: Cachí, both spillways at 990 m
    method: total_capacity
    given: {structures: {main: 1, auxiliary: 1}, level_m: 990}
    values:
      q_m3s: {expected: 2263, tol: 5}
  c3-ka0-kp0:
    title: Cachí, side contraction
    method: contraction_factor
    given: {ka: 0, kp: 0, piers: 1, head_m: 12.44, length_m: 30}
    values:
      c3: {expected: 1, tol: 0.001}
  c3-ka0.05-kp0:
    title: Cachí, side contraction
    method: contraction_factor
    given: {ka: 0.05, kp: 0, piers: 1, head_m: 12.44, length_m: 30}
    values:
      c3: {expected: 0.959, tol: 0.001}
  c3-ka0.1-kp0:
    title: Cachí, side contraction
    method: contraction_factor
    given: {ka: 0.1, kp: 0, piers: 1, head_m: 12.44, length_m: 30}
    values:
      c3: {expected: 0.917, tol: 0.001}
  c3-ka0-kp0.01:
    title: Cachí, side contraction
    method: contraction_factor
    given: {ka: 0, kp: 0.01, piers: 1, head_m: 12.44, length_m: 30}
    values:
      c3: {expected: 0.992, tol: 0.001}
  c3-ka0.05-kp0.01:
    title: Cachí, side contraction
    method: contraction_factor
    given: {ka: 0.05, kp: 0.01, piers: 1, head_m: 12.44, length_m: 30}
    values:
      c3: {expected: 0.95, tol: 0.001}
  c3-ka0.1-kp0.01:
    title: Cachí, side contraction
    method: contraction_factor
    given: {ka: 0.1, kp: 0.01, piers: 1, head_m: 12.44, length_m: 30}
    values:
      c3: {expected: 0.909, tol: 0.001}
  crest-pressure-main:
    title: Cachí, suction on the main crest
    method: crest_pressure
    given: {head_m: 15, design_head_m: 12}
    values:
      min_pressure_m: {expected: -3.75, tol: 0.01, provenance: recomputed}
  gate-weight:
    title: Cachí, radial gate
    method: gate_weight
    given: {width_m: 16, height_m: 6, seal_head_m: 5.25}
    values:
      mass_t: {expected: 30.1, tol: 0.1}
  release-lip-main-990:
    title: Cachí, lip that frees the flow
    method: release_lip
    given: {spillway: main, level_m: 990}
    values:
      lip_m: {expected: 987.57, tol: 0.05}
  release-lip-main-991:
    title: Cachí, lip that frees the flow
    method: release_lip
    given: {spillway: main, level_m: 991}
    values:
      lip_m: {expected: 988.42, tol: 0.05}
  release-lip-auxiliary-991:
    title: Cachí, lip that frees the flow
    method: release_lip
    given: {spillway: auxiliary, level_m: 991}
    values:
      lip_m: {expected: 989.3, tol: 0.05}
  outlet-990-50pct:
    title: Cachí, bottom outlet by level and opening
    method: outlet
    given: {level_m: 990, opening: 0.5, cdg: 0.722}
    values:
      head_m: {expected: 67.43, tol: 0.01}
      q_m3s: {expected: 361, tol: 3}
      v2_ms: {expected: 12.9, tol: 0.15}
      pressure_m: {expected: 55.85, tol: 0.1}
      sigma: {expected: 7.6, tol: 0.02}
  outlet-990-70pct:
    title: Cachí, bottom outlet by level and opening
    method: outlet
    given: {level_m: 990, opening: 0.7, cdg: 0.735}
    values:
      head_m: {expected: 67.0, tol: 0.01}
      q_m3s: {expected: 506, tol: 3}
      v2_ms: {expected: 18.1, tol: 0.15}
      pressure_m: {expected: 45.8, tol: 0.1}
      sigma: {expected: 3.28, tol: 0.02}
  outlet-990-90pct:
    title: Cachí, bottom outlet by level and opening
    method: outlet
    given: {level_m: 990, opening: 0.9, cdg: 0.8}
    values:
      head_m: {expected: 66.57, tol: 0.01}
      q_m3s: {expected: 687, tol: 3}
      v2_ms: {expected: 24.6, tol: 0.15}
      pressure_m: {expected: 28.48, tol: 0.1}
      sigma: {expected: 1.22, tol: 0.02}
  outlet-990-100pct:
    title: Cachí, bottom outlet by level and opening
    method: outlet
    given: {level_m: 990, opening: 1.0, cdg: 1}
    values:
      head_m: {expected: 66.35, tol: 0.01}
      q_m3s: {expected: 907, tol: 3}
      v2_ms: {expected: 32.5, tol: 0.15}
      pressure_m: {expected: 0.16, tol: 0.1}
      sigma: {expected: 0.17, tol: 0.02}
  outlet-986-full:
    title: Cachí, bottom outlet by level and opening
    method: outlet
    given: {level_m: 986, opening: 1, cdg: 1}
    values:
      q_m3s: {expected: 880, tol: 3}
      pressure_m: {expected: 0.158, tol: 0.05, printed: 4.15}
      sigma: {expected: 0.1795, tol: 0.005, printed: 0.26}
  outlet-992.5-full:
    title: Cachí, bottom outlet by level and opening
    method: outlet
    given: {level_m: 992.5, opening: 1, cdg: 1}
    values:
      q_m3s: {expected: 924, tol: 3}
      pressure_m: {expected: 0.174, tol: 0.05, printed: -2.34}
      sigma: {expected: 0.1628, tol: 0.005, printed: 0.12}
  outlet-995-full:
    title: Cachí, bottom outlet by level and opening
    method: outlet
    given: {level_m: 995, opening: 1, cdg: 1}
    values:
      q_m3s: {expected: 941, tol: 3}
      pressure_m: {expected: 0.18, tol: 0.05, printed: -4.83}
      sigma: {expected: 0.1572, tol: 0.005, printed: 0.07}
  outlet-safe-level-0.25:
    title: Cachí, highest safe pool with the outlet fully open
    method: outlet_safe_level
    given: {sigma: 0.25}
    values:
      level_m: {expected: 968.2, tol: 1, printed: 986}
  outlet-safe-level-0.20:
    title: Cachí, pool at which the outlet is damaged
    method: outlet_safe_level
    given: {sigma: 0.2}
    values:
      level_m: {expected: 979.5, tol: 1, provenance: recomputed}
  route-spillway-and-outlet:
    title: Cachí, 10,000 years, spillway and outlet
    method: route
    given: {flood: regional_10000, structures: {main: 1, outlet: 1}}
    values:
      max_level_m: {expected: 994.78, tol: 0.03}
      peak_outflow_m3s: {expected: 4515, tol: 15}
      freeboard_m: {expected: 1.22, tol: 0.03}
      time_of_max_h: {expected: 39, tol: 0.5}
  route-one-gate-and-outlet:
    title: Cachí, 10,000 years, one gate and outlet
    method: route
    given: {flood: regional_10000, structures: {main: 0.5, outlet: 1}}
    values:
      max_level_m: {expected: 1002.51, tol: 0.3, provenance: indicative}
      peak_outflow_m3s: {expected: 4394, tol: 150, provenance: indicative}
  route-both-spillways:
    title: Cachí, 10,000 years, both spillways
    method: route
    given: {flood: regional_10000, structures: {main: 1, auxiliary: 1}}
    values:
      max_level_m: {expected: 994.82, tol: 0.03}
      peak_outflow_m3s: {expected: 4572, tol: 15}
      freeboard_m: {expected: 1.18, tol: 0.03}
  route-2014-spillway-and-outlet:
    title: Cachí, 10,000 years, rating of 2014
    method: route
    given: {flood: regional_10000, structures: {main_2014: 1, outlet: 1}}
    values:
      max_level_m: {expected: 994.1, tol: 0.12, provenance: indicative}
      peak_outflow_m3s: {expected: 4542, tol: 15}
  route-2014-spillway-only:
    title: Cachí, 10,000 years, rating of 2014
    method: route
    given: {flood: regional_10000, structures: {main_2014: 1}}
    values:
      max_level_m: {expected: 996.15, tol: 0.25, provenance: indicative}
      peak_outflow_m3s: {expected: 4555, tol: 50, provenance: indicative}
  route-2014-one-gate-and-outlet:
    title: Cachí, 10,000 years, rating of 2014
    method: route
    given: {flood: regional_10000, structures: {main_2014: 0.5, outlet: 1}}
    values:
      max_level_m: {expected: 1001.12, tol: 0.3, provenance: indicative}
      peak_outflow_m3s: {expected: 4404, tol: 150, provenance: indicative}
  route-pmf-1962:
    title: Cachí, flood of 1962, its shape tuned to this level (no independent test)
    method: route
    given: {flood: pmf_1962_reconstructed, structures: {main: 1, outlet: 1}}
    values:
      max_level_m: {expected: 995.85, tol: 0.05, provenance: indicative}
      peak_outflow_m3s: {expected: 4941, tol: 25, provenance: indicative}
  route-pmf-1962-rating-2014:
    title: Cachí, flood of 1962, rating of 2014
    method: route
    given: {flood: pmf_1962_reconstructed, structures: {main_2014: 1, outlet: 1}}
    values:
      max_level_m: {expected: 995.2, tol: 0.2, provenance: indicative}
      peak_outflow_m3s: {expected: 5070, tol: 50, provenance: indicative}
  route-pmf-2015:
    title: Cachí, probable maximum flood of 2015
    method: route
    given: {flood: pmf_2015, structures: {main: 1, outlet: 1}}
    values:
      max_level_m: {expected: 993.884, tol: 0.03, provenance: recomputed}
      peak_outflow_m3s: {expected: 4173, tol: 15, provenance: recomputed}
  threshold-spillway-only:
    title: Cachí, flood that reaches 995 m
    method: threshold_flood
    given: {level_m: 995, structures: {main: 1}}
    values:
      peak_m3s: {expected: 3828, tol: 15, provenance: recomputed}
      return_period_yr: {expected: 3681, tol: 80, provenance: recomputed}
  threshold-spillway-and-outlet:
    title: Cachí, flood that reaches 995 m
    method: threshold_flood
    given: {level_m: 995, structures: {main: 1, outlet: 1}}
    values:
      peak_m3s: {expected: 4794, tol: 15, provenance: recomputed}
      return_period_yr: {expected: 10978, tol: 200, provenance: recomputed}
  threshold-auxiliary-opens:
    title: Cachí, flood that opens the auxiliary gate
    method: threshold_flood
    given: {level_m: 990.55, rule: linear}
    values:
      peak_m3s: {expected: 1391, tol: 20, printed: 1700}
      return_period_yr: {expected: 39.1, tol: 3, printed: 100}
  stepped-50yr:
    title: Cachí, 50 years, stepped rule
    method: route_stepped
    given: {flood: regional_10000, peak_m3s: 1477}
    values:
      stepped_level_m: {expected: 990.6, tol: 0.02, printed: 990.46}
      peak_outflow_m3s: {expected: 1555, tol: 20, printed: 1125}
  stepped-10000yr:
    title: Cachí, 10,000 years, stepped rule
    method: route_stepped
    given: {flood: regional_10000}
    values:
      stepped_level_m: {expected: 994.82, tol: 0.03}
      peak_outflow_m3s: {expected: 4572, tol: 15}
  logged-gate-10pct:
    title: Cachí, logged releases of one gate
    method: one_gate
    given: {opening: 0.1, level_m: 989.5}
    values:
      q_m3s: {expected: 132, tol: 10, provenance: indicative}
  logged-gate-20pct:
    title: Cachí, logged releases of one gate
    method: one_gate
    given: {opening: 0.2, level_m: 989.5}
    values:
      q_m3s: {expected: 260, tol: 10, provenance: indicative}
  chute-lip:
    title: Cachí, chute at its lip
    method: profile
    given: {q_m3s: 1000, n: 0.011, start_depth_m: 5.2, section: 55}
    values:
      velocity_ms: {expected: 23.88, tol: 0.3, printed: 27.7}
  chute-min-sigma:
    title: Cachí, least cavitation index of the chute
    method: profile
    given: {q_m3s: 1000, n: 0.011, start_depth_m: 5.2, section: 45}
    values:
      sigma: {expected: 0.392, tol: 0.015, printed: 0.34}
  chute-max-pressure:
    title: Cachí, bucket
    method: profile
    given: {q_m3s: 1000, n: 0.011, start_depth_m: 5.2, section: 49}
    values:
      pressure_m: {expected: 20.9, tol: 0.3, printed: 22.2}
  chute-wall:
    title: Cachí, highest wall of the chute
    method: profile
    given: {q_m3s: 1000, n: 0.015, start_depth_m: 5.2, section: 19}
    values:
      wall_m: {expected: 7.66, tol: 0.1, printed: 7.0}
  contraction-gated:
    title: Cachí, contraction
    method: funnel
    given: {froude: 2.48, b1_m: 16, b2_m: 12}
    values:
      angle_deg: {expected: 3.85, tol: 0.03}
      length_m: {expected: 30, tol: 0.3}
      froude_out: {expected: 2.17, tol: 0.01}
      wall_depth_ratio: {expected: 1.245, tol: 0.01, provenance: recomputed}
  jet-design-as-published:
    title: Cachí, jet at the printed 28 m/s
    method: parabola
    given: {velocity_ms: 28.0, angle_deg: 45.5, k: 0.9, fall_m: 25}
    values:
      throw_m: {expected: 91.1, tol: 0.3}
  jet-design:
    title: Cachí, jet
    method: parabola
    given: {velocity_ms: 23.9, angle_deg: 45.5, k: 0.9, fall_m: 25}
    values:
      throw_m: {expected: 70.62, tol: 0.5, printed: 91.1}
  bucket-gated:
    title: Cachí, radius and lip of the bucket
    method: bucket
    given: {froude: 4.62, depth_m: 3.21, design_head_m: 10, fall_m: 36.41, radius_m: 12, entry_head_m: 34.39}
    values:
      radius_rao_m: {expected: 11, tol: 0.5}
      radius_head_m: {expected: 19, tol: 0.5}
      radius_varshney_m: {expected: 10.13, tol: 0.1, provenance: recomputed}
      lip_angle_deg: {expected: 45.5, tol: 1, provenance: indicative}
  bend-gated:
    title: Cachí, bend
    method: bend
    given: {velocity_ms: 22.8, radius_m: 75, bay_width_m: 5.75, width_m: 12, depth_m: 3.66}
    values:
      cross_slope: {expected: 0.707, tol: 0.002}
      rise_m: {expected: 4.1, tol: 0.05}
      min_radius_m: {expected: 695.0, tol: 2, provenance: recomputed}
  fan-5m:
    title: Cachí, crest lengths for 1,000 m³/s
    method: crest_length
    given: {q_m3s: 1000, head_m: 5, c: 2}
    values:
      length_m: {expected: 44.7, tol: 0.05}
      length_over_head: {expected: 8.9, tol: 0.05}
  fan-3.5m:
    title: Cachí, crest lengths for 1,000 m³/s
    method: crest_length
    given: {q_m3s: 1000, head_m: 3.5, c: 2}
    values:
      length_m: {expected: 76.4, tol: 0.05}
      length_over_head: {expected: 21.8, tol: 0.05}
  fan-closure:
    title: Cachí, the three arcs of the fan
    method: fan_closure
    given: {r1_m: 23, alpha_deg: 75, r2_m: 51, beta_deg: 26}
    values:
      length_m: {expected: 76.4, tol: 0.5}
  side-channel-crest:
    title: Cachí, crest lengths for 1,000 m³/s
    method: crest_length
    given: {q_m3s: 1000, head_m: 5, c: 2.18}
    values:
      length_m: {expected: 41, tol: 0.1}
  frontal-free-crest:
    title: Cachí, crest lengths for 1,000 m³/s
    method: crest_length
    given: {q_m3s: 1000, head_m: 5, c: 2.162}
    values:
      length_m: {expected: 41.4, tol: 0.05}
  frontal-gated-crest:
    title: Cachí, crest lengths for 1,000 m³/s
    method: crest_length
    given: {q_m3s: 1000, head_m: 10, c: 2.111}
    values:
      length_m: {expected: 15.0, tol: 0.05}
  labyrinth:
    title: Cachí, labyrinth weir
    method: labyrinth
    given: {q_m3s: 1000, head_m: 4, height_m: 8, width_m: 20, cycles: 2, magnification: 5}
    values:
      c: {expected: 1.88, tol: 0.005}
      straight_q_m3s: {expected: 301, tol: 0.5}
      flow_ratio: {expected: 3.32, tol: 0.01}
      cycle_length_m: {expected: 50, tol: 0.01}
      angle_deg: {expected: 11.5, tol: 0.05}
      w_over_p: {expected: 1.25, tol: 0.005}
      tullis_q_m3s: {expected: 1017.7, tol: 5, provenance: recomputed}
  side-channel-10m:
    title: Cachí, side channel
    method: side_channel
    given: {q_m3s: 1000, length_m: 41, base_m: 10, side_slope: 0.5, sill_m: 0.5, bed_slope: 0.01, end_bed_m: 979, crest_m: 990}
    values:
      submergence_m: {expected: 2.782, tol: 0.05, provenance: recomputed}
  lowered-crests:
    title: Cachí, crests lowered by 3.5 m
    method: free_rating
    given: {spillway: main, level_m: 995, crest_m: 976.5, approach_height_m: 9.5, design_head_m: 14}
    values:
      q_m3s: {expected: 4731, tol: 300, provenance: indicative}
  costs:
    title: Cachí, cost of the auxiliary spillway, US dollars
    method: cost
    given:  # the totals of eight items
      free_ogee: [2623454, 3744576, 150014, 260749, 2370455, 1551963, 0, 195000]
      gated_ogee: [2124979, 3677083, 150740, 95023, 2019723, 1323135, 677581, 195000]
    values:
      free: {expected: 10896211, tol: 10}
      gated: {expected: 10263264, tol: 10}
      difference: {expected: 632947, tol: 10}
  risk-10000:
    title: Cachí, risk in 30 years
    method: lifetime_risk
    given: {return_period_yr: 10000, life_yr: 30}
    values:
      risk: {expected: 0.002996, tol: 1.0e-05, provenance: recomputed}
  risk-3000:
    title: Cachí, risk in 30 years
    method: lifetime_risk
    given: {return_period_yr: 3000, life_yr: 30}
    values:
      risk: {expected: 0.009952, tol: 1.0e-05, provenance: recomputed}
# Their rows are in cachi/ or in the example's data.
tables:
  quantiles:
    title: Cachí, regional quantiles by their GEV, reconstructed
    tolerance:
      peak_m3s: {abs: 1}
    gev: [497.948, 169.962, -0.188083]
  regional-hydrograph:
    title: Cachí, hydrograph of 10,000 years
    tolerance:
      q_m3s: {abs: 4.5}
  free-rating:
    title: Cachí, free ratings from geometry
    tolerance:
      q_m3s: {abs: 1, rel: 0.006}
  rating-2014:
    title: Cachí, rating of 2014
    tolerance:
      q_m3s: {abs: 1}
  gated:
    title: Cachí, flow under the radial gates
    tolerance:
      lip_x_m: {abs: 0.015}
      gap_m: {abs: 0.03}
      beta_deg: {abs: 0.5}
      effective_head_m: {abs: 0.02}
      ch: {abs: 0.006}
      q_m3s: {abs: 2.5, rel: 0.006}
  linear-rule:
    title: Cachí, operators' table of the linear rule
    tolerance:
      main_lip_m: {abs: 0.011}
      auxiliary_lip_m: {abs: 0.011}
      main_q_m3s: {abs: 2.5, rel: 0.006}
      auxiliary_q_m3s: {abs: 4.5, rel: 0.006}
  linear-rule-routing:
    title: Cachí, floods under the linear rule
    tolerance:
      max_level_m: {abs: 0.03}
      peak_outflow_m3s: {abs: 15}
  stepped-rule-routing:
    title: Cachí, frequent floods under the stepped rule
    tolerance:
      stepped_level_m: {abs: 0.015}
wes_10m:
  title: Cachí, WES profile for a head of 10 m
  x_m: [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0]
  drop_m: {expected: [0.0, 0.02, 0.07, 0.15, 0.25, 0.38, 0.54, 0.72, 0.92, 1.14, 1.39, 1.65, 1.94], tol: 0.006}
