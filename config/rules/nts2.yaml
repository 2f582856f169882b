# Spain: Norma Técnica de Seguridad 2, Annex II of Real Decreto 264/2021.
# It binds new designs. For an existing dam it is a reference (NTS-3 §32): a shortfall calls for a closer study.
title: NTS-2 (Real Decreto 264/2021, Annex II)
categories: [A, B, C]

floods:  # Table I
  design:
    - {when: {category: A}, return_period: 1000}
    - {when: {category: B}, return_period: 500}
    - {when: {category: C}, return_period: 100}
  extreme:
    - {when: {category: A, material: concrete}, return_period: 5000}
    - {when: {category: B, material: concrete}, return_period: 1000}
    - {when: {category: C, material: concrete}, return_period: 500}
    - {when: {category: A, material: embankment}, return_period: 10000}
    - {when: {category: B, material: embankment}, return_period: 5000}
    - {when: {category: C, material: embankment}, return_period: 1000}

scenarios:
  # The clause sets no limit of its own, so the checks of the design flood apply.
  gates_out: {gates_out_share: 0.25, roles: design, basis: "NTS-2 §10.7"}

checks:
  - check: freeboard.normal
    kind: freeboard
    waves: normal
    add: [seismic]
    to_core: true
    strict: true
    basis: "NTS-2 §7, normal freeboard"
  - check: freeboard.design
    kind: freeboard
    role: design
    waves: flood
    to_core: true
    strict: true
    basis: "NTS-2 §7, minimum freeboard"
  - check: freeboard.extreme
    kind: freeboard
    role: extreme
    when: {material: embankment}
    waves: flood
    to_core: true
    basis: "NTS-2 §7 and §8.1, extreme flood: no overtopping of an embankment, waves included"
  - check: freeboard.extreme
    kind: freeboard
    role: extreme
    basis: "NTS-2 §7 and §8.1, extreme flood: no still-water overflow; wave splash must be shown harmless"
  - check: spillway.capacity
    kind: capacity
    role: design
    basis: "NTS-2 §8.1, the outlets pass the design flood"
  - check: spillway.capacity
    kind: capacity
    role: extreme
    basis: "NTS-2 §8.1, the outlets pass the extreme flood"
  - check: spillway.max_flood_level
    kind: max_flood_level
    role: design
    shortfall: warn
    basis: "The dam's own maximum flood level; above it, stability needs a review"
  - check: spillway.max_flood_level
    kind: max_flood_level
    role: extreme
    shortfall: warn
    basis: "The dam's own maximum flood level; above it, stability needs a review"

diversion:
  - {when: {category: A, material: concrete}, risk: 0.10, basis: &diversion "NTS-2, river diversion"}
  - {when: {category: B, material: concrete}, risk: 0.20, basis: *diversion}
  - {when: {category: C, material: concrete}, risk: 0.25, basis: *diversion}
  - {when: {category: A, material: embankment}, risk: 0.05, basis: *diversion}
  - {when: {category: B, material: embankment}, risk: 0.10, basis: *diversion}
  - {when: {category: C, material: embankment}, risk: 0.20, basis: *diversion}
