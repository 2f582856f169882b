# provenance: published, printed in the source named; recomputed, an independent calculation with no outside authority.
# A value passes within abs + rel * |expected|. A key of `tolerance` that names a result overrides the default.
tr55-cn40:
  provenance: published
  source: Urban Hydrology for Small Watersheds (TR-55), Table 2-1; as transcribed in the iemiscdata data package; inches times
    25.4
  inputs:
    rain_mm: &id001 [25.4, 30.48, 35.56, 40.64, 45.72, 50.8, 63.5, 76.2, 88.9, 101.6, 114.3, 127, 152.4, 177.8, 203.2, 228.6,
      254, 279.4, 304.8, 330.2, 355.6, 381]
    cn: 40
  expected:
    runoff_mm: [0, 0, 0, 0, 0, 0, 0, 0, 0.508, 1.524, 3.556, 6.096, 12.7, 21.336, 31.75, 43.434, 56.642, 70.612, 85.852, 101.6,
      118.11, 135.382]
  tolerance: {abs: 0.13}
tr55-cn60:
  provenance: published
  source: Urban Hydrology for Small Watersheds (TR-55), Table 2-1; as transcribed in the iemiscdata data package; inches times
    25.4
  inputs:
    rain_mm: *id001
    cn: 60
  expected:
    runoff_mm: [0, 0, 0, 0.254, 0.762, 1.524, 4.318, 8.382, 13.462, 19.304, 25.908, 33.02, 48.768, 66.04, 84.582, 104.14,
      124.46, 145.288, 166.624, 188.468, 210.82, 233.426]
  tolerance: {abs: 0.13}
tr55-cn80:
  provenance: published
  source: Urban Hydrology for Small Watersheds (TR-55), Table 2-1; as transcribed in the iemiscdata data package; inches times
    25.4
  inputs:
    rain_mm: *id001
    cn: 80
  expected:
    runoff_mm: [2.032, 3.81, 6.096, 8.636, 11.176, 14.224, 22.606, 31.75, 41.656, 51.816, 62.484, 73.406, 96.012, 119.126,
      143.002, 166.878, 191.008, 215.392, 240.03, 264.668, 289.306, 314.198]
  tolerance: {abs: 0.13}
tr55-cn98:
  provenance: published
  source: Urban Hydrology for Small Watersheds (TR-55), Table 2-1; as transcribed in the iemiscdata data package; inches times
    25.4
  inputs:
    rain_mm: *id001
    cn: 98
  expected:
    runoff_mm: [20.066, 25.146, 29.972, 35.052, 40.132, 44.958, 57.658, 70.358, 83.058, 95.758, 108.204, 120.904, 146.304,
      171.704, 197.104, 222.504, 247.904, 273.304, 298.704, 324.104, 349.504, 374.904]
  tolerance: {abs: 0.13}
scs-hyetograph:
  provenance: recomputed
  source: invented inputs
  inputs:
    depths_mm: [4, 9, 22, 48, 17, 8, 2, 12]
    P0_mm: 25
  expected:
    net_mm: [0, 0, 0.740741, 17.6418, 9.74249, 4.99519, 1.28457, 7.97812]
  tolerance: {rel: 0.0001, abs: 1.0e-06}
convolution:
  provenance: recomputed
  source: 'inputs from Engineering Hydrology: Principles and Practices (Ponce), Example 5-7'
  note: cm and m3/s per cm.
  inputs:
    net: [0.1, 0.8, 1.6, 1.2, 0.9, 0.4]
    uh: [0, 100, 200, 400, 800, 600, 400, 200, 100, 0]
  expected:
    q: [0, 10, 100, 360, 840, 1670, 2500, 2700, 2410, 1740, 1000, 460, 170, 40, 0]
  tolerance: {rel: 1.0e-06, abs: 1.0e-09}
response-times:
  provenance: recomputed
  source: invented inputs
  note: Hours; Pasini with x = 0.108, Ventura with x = 0.127.
  inputs: {area_km2: 120, length_km: 24, centroid_km: 11, slope: 0.015}
  expected: {temez: 7.45804, kirpich: 3.84159, giandotti: 5.24467, pasini: 12.5461, ventura: 11.3592, chow_lag: 2.81357, usace_lag: 3.03107}
  tolerance: {rel: 0.0001}
triangular-scs:
  provenance: recomputed
  source: invented inputs
  inputs: {kind: scs, area_km2: 120, tc_h: 7.5, D_h: 1}
  expected: {tp: 5, tb: 13.3333, peak_per_mm: 5}
  tolerance: {rel: 0.0001}
