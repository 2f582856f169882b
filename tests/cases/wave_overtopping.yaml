source: TAW, Technical Report Wave Run-up and Wave Overtopping at Dikes (2002), equations 22 to 25
provenance: recomputed
points:
  - title: TAW overtopping, waves that break on a slope of 3
    inputs: {freeboard_m: 1.0, height_m: 0.95, spectral_period_s: 2.72, slope: 3}
    expected: {xi: 1.162, mean_discharge_ls_m: 5.3, design_discharge_ls_m: 7.96}
    tolerance: {rel: 0.01}
  - title: TAW overtopping, waves that do not break on a slope of 2
    inputs: {freeboard_m: 1.0, height_m: 0.6, spectral_period_s: 2.8, slope: 2}
    expected: {xi: 2.258, mean_discharge_ls_m: 3.82, design_discharge_ls_m: 6.3}
    tolerance: {rel: 0.01}
# The measurements are not in this repository. The file has the columns hm0_m, tm10_s, cot_slope, freeboard_m and
# q_m3s_per_m, for the tests on smooth slopes of 2 to 6 with head-on waves in deep water.
# The formulas were fitted to data that include these tests, so they are no independent proof.
measured:
  title: TAW overtopping against 453 measured tests on smooth slopes
  source: The CLASH overtopping database, read from database.csv of github.com/ricbencar/wave-overtopping-calculator (1cea89c)
  file: waves/clash_smooth_slopes.csv
  expected:
    mean.median_ratio_to_measured: 0.899
    mean.share_within_a_factor_of_3: 0.865
    mean.share_not_underestimated: 0.424
    design.median_ratio_to_measured: 1.378
    design.share_within_a_factor_of_3: 0.819
    design.share_not_underestimated: 0.695
  tolerance: {rel: 0.01}
