# provenance: published, printed in the source named; recomputed, an independent calculation with no outside authority.
# A value passes within abs + rel * |expected|. A key of `tolerance` that names a result overrides the default.
sugar-gumbel-mom:
  provenance: published
  source: Flood Frequency Analysis (Rao and Hamed, 2000), Example 7.2.1, Sugar Creek (ft3/s); as transcribed in the test suite
    of RMC Numerics (US Army Corps of Engineers)
  inputs:
    law: gumbel
    estimator: mom
    data: &id001 [17600, 3660, 903, 5050, 24000, 11400, 9470, 8970, 7710, 14800, 13900, 20800, 9470, 7860, 7860, 2730, 6480,
      18200, 26300, 15100, 14600, 7300, 8580, 15100, 15100, 21800, 6200, 2130, 11100, 14300, 11200, 6670, 5440, 9370, 6900,
      9680, 6810, 7730, 5290, 12200, 9750, 7390, 13100, 7190, 8850, 6290, 18800, 9740, 2990, 6950, 9390, 12400, 21200]
  expected: {u: 8074.4, a: 4441.4}
  tolerance: {rel: 0.0001}
sugar-gumbel-ml:
  provenance: published
  source: Flood Frequency Analysis (Rao and Hamed, 2000), Examples 7.2.1-7.2.2; as transcribed in the test suite of RMC Numerics
    (US Army Corps of Engineers)
  inputs:
    law: gumbel
    estimator: ml
    data: *id001
    T: [100]
  expected:
    u: 8049.6
    a: 4478.6
    q: [28652]
  tolerance: {rel: 0.0001}
sugar-gumbel-se:
  provenance: published
  source: Flood Frequency Analysis (Rao and Hamed, 2000), Example 7.2.3; as transcribed in the test suite of RMC Numerics
    (US Army Corps of Engineers)
  inputs: {a: 4478.6, n: 53, T: 100, estimator: ml}
  expected: {se: 2486.5}
  tolerance: {rel: 0.0001}
sugar-gumbel-finite:
  provenance: recomputed
  source: Sugar Creek
  inputs:
    law: gumbel
    estimator: finite_sample
    data: *id001
    T: [100, 1000, 10000]
  expected:
    u: 7950.63
    a: 4888.26
    q: [30437.3, 41715.1, 52972.9]
  tolerance: {rel: 0.0001}
lmom-gev:
  provenance: published
  source: Test suite of RMC Numerics (US Army Corps of Engineers), L-moment fits
  note: The published k uses the quadratic approximation; the exact root is 0.106322. Both pass.
  inputs:
    law: gev
    estimator: lmom
    data: &id002 [1953, 1939, 1677, 1692, 2051, 2371, 2022, 1521, 1448, 1825, 1363, 1760, 1672, 1603, 1244, 1521, 1783, 1560,
      1357, 1673, 1625, 1425, 1688, 1577, 1736, 1640, 1584, 1293, 1277, 1742, 1491]
  expected: {u: 1543.933, a: 218.1148, k: 0.1068473}
  tolerance:
    rel: 0.0005
    k: {abs: 0.001}
lmom-gumbel:
  provenance: published
  source: Test suite of RMC Numerics (US Army Corps of Engineers), L-moment fits
  inputs:
    law: gumbel
    estimator: lmom
    data: *id002
  expected: {u: 1533.69, a: 199.4332}
  tolerance: {rel: 1.0e-05}
sugar-statistics:
  provenance: recomputed
  source: Sugar Creek
  inputs:
    data: *id001
  expected: {mean: 10637.8, sd: 5696.31, skew: 0.831046, l1: 10637.8, l2: 3154.85, t3: 0.187317, t4: 0.151302}
  tolerance: {rel: 0.0001}
harricana-lp3:
  provenance: published
  source: The Gamma Family and Derived Distributions Applied in Hydrology (Bobée and Ashkar, 1991), Example 7.4; as transcribed
    in the test suite of RMC Numerics (US Army Corps of Engineers)
  note: Moments of base-10 logarithms.
  inputs:
    law: lp3
    estimator: log_mom
    data: [122, 244, 214, 173, 229, 156, 212, 263, 146, 183, 161, 205, 135, 331, 225, 174, 98.8, 149, 238, 262, 132, 235,
      216, 240, 230, 192, 195, 172, 173, 172, 153, 142, 317, 161, 201, 204, 194, 164, 183, 161, 167, 179, 185, 117, 192, 337,
      125, 166, 99.1, 202, 230, 158, 262, 154, 164, 182, 164, 183, 171, 250, 184, 205, 237, 177, 239, 187, 180, 173, 174]
  expected: {mean: 2.26878, sd: 0.10699, skew: -0.04061}
  tolerance: {abs: 1.0e-05}
lp3-quantile:
  provenance: published
  source: The Gamma Family and Derived Distributions Applied in Hydrology (Bobée and Ashkar, 1991), Example 7.1; as transcribed
    in the test suite of RMC Numerics (US Army Corps of Engineers)
  inputs:
    law: lp3
    params: {mean: 2.26878, sd: 0.10621, skew: -0.02925}
    T: [100]
  expected:
    q: [326.25]
  tolerance: {rel: 0.0002}
