# The floods of Cachí (Parrales Castillo, 2015), Bachoco and Mahoning Creek, and made-up slips of them. K, the depth, the
# timescale and its limits were worked out apart. Mahoning Creek's return period only marks it as a frequent flood.
floods:
- flood: Cachí, regional 10,000 years
  area_km2: 785
  peak_m3s: 4703
  volume_hm3: 414.1
  k: 5.44
  depth_mm: 527.5
  timescale_h: 24.46
  shortest_h: 2.52
  longest_h: 377.7
  return_period_yr: 10000
  faults: []
- flood: Cachí, PMF of 1962
  area_km2: 919
  peak_m3s: 6772
  volume_hm3: 168.8
  k: 5.69
  depth_mm: 183.7
  timescale_h: 6.92
  shortest_h: 2.67
  longest_h: 401.0
  return_period_yr: 10000
  faults: []
- flood: Mahoning Creek, September 2018
  area_km2: 407.4
  peak_m3s: 221.2
  volume_hm3: 52.58
  k: 3.22
  depth_mm: 129.1
  timescale_h: 66.03
  shortest_h: 1.96
  longest_h: 294.4
  return_period_yr: 2
  faults: []
- flood: Bachoco, channel length corrected
  area_km2: 170
  peak_m3s: 350
  volume_hm3: 6.96
  k: 4.01
  depth_mm: 40.9
  timescale_h: 5.52
  shortest_h: 1.41
  longest_h: 211.2
  return_period_yr: 500
  faults: []
- flood: Bachoco as printed
  area_km2: 170
  peak_m3s: 350
  volume_hm3: 1421
  k: 4.01
  depth_mm: 8358.8
  timescale_h: 1127.78
  shortest_h: 1.41
  longest_h: 211.2
  return_period_yr: 500
  faults: [too_long]
- flood: Cachí regional, days read as hours
  area_km2: 785
  peak_m3s: 4703
  volume_hm3: 17.254
  k: 5.44
  depth_mm: 22.0
  timescale_h: 1.02
  shortest_h: 2.52
  longest_h: 377.7
  return_period_yr: 10000
  faults: [too_short]
- flood: Cachí regional, peak divided by 1,000
  area_km2: 785
  peak_m3s: 4.703
  volume_hm3: 0.4141
  k: -0.44
  depth_mm: 0.5
  timescale_h: 24.46
  shortest_h: 2.52
  longest_h: 377.7
  return_period_yr: 10000
  faults: [too_small, too_shallow]
- flood: Cachí regional, converted from cfs by mistake
  area_km2: 785
  peak_m3s: 133.2
  volume_hm3: 11.73
  k: 2.41
  depth_mm: 14.9
  timescale_h: 24.46
  shortest_h: 2.52
  longest_h: 377.7
  return_period_yr: 10000
  faults: []
tolerance: {k: 0.01, relative: 0.005}
