# Spain: Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto (Spanish Committee on Large Dams).
# An earlier recommendation; nts2 is the rule in force.
title: Guía Técnica de Seguridad de Presas n.º 4
categories: [A, B, C]

floods:  # §4.3. Where it gives a range, the verdict uses the top, unless the dam file records a reason.
  design:
    - {when: {category: A}, return_period: 1000}
    - {when: {category: B}, return_period: 500}
    - {when: {category: C}, return_period: 100}
  extreme:
    - {when: {category: A, material: embankment, large: true}, return_period: 10000}
    - {when: {category: B, material: embankment, large: true}, return_period: 5000}
    - {when: {category: C, material: embankment, large: true}, return_period: 500}
    - {when: {category: A}, return_period: 10000, at_least: 5000}
    - {when: {category: B}, return_period: 5000, at_least: 1000}
    - {when: {category: C}, return_period: 500, at_least: 100}

scenarios:
  gates_out: {roles: design, governs: false, basis: "Guía n.º 4 suggests, and does not require, one gate out of service"}

checks:
  - check: freeboard.normal
    kind: freeboard
    waves: normal
    add: [seismic, landslide]
    basis: "Guía n.º 4, normal freeboard"
  - check: freeboard.design
    kind: freeboard
    role: design
    waves: flood
    add: [landslide]
    basis: "Guía n.º 4, minimum freeboard"
  - check: freeboard.floor
    kind: freeboard
    role: design
    when: {category: A, material: concrete}
    minimum: 0.5
    recommended: 1
    basis: "Guía n.º 4, minimum freeboard in category A: 0.5 to 1 m for concrete"
  - check: freeboard.floor
    kind: freeboard
    role: design
    when: {category: A, material: embankment}
    minimum: 2
    recommended: 3
    basis: "Guía n.º 4, minimum freeboard in category A: 2 to 3 m for embankments"
  - check: freeboard.extreme
    kind: freeboard
    role: extreme
    when: {material: embankment}
    waves: flood
    add: [landslide]
    basis: "Guía n.º 4, extreme flood: no overtopping of an embankment, waves included"
  - check: freeboard.extreme
    kind: freeboard
    role: extreme
    when: {category: A}
    basis: "Guía n.º 4, extreme flood: no still-water overflow of a concrete dam"
  - check: freeboard.extreme
    kind: freeboard
    role: extreme
    shortfall: warn
    basis: "Guía n.º 4, extreme flood: overflow of a concrete dam of category B or C needs justification"
  - check: spillway.capacity
    kind: capacity
    role: design
    basis: "Guía n.º 4 §4.3, the outlets pass the design flood"
  - check: spillway.capacity
    kind: capacity
    role: extreme
    when: {category: [B, C], material: concrete}
    shortfall: warn
    basis: "Guía n.º 4, extreme flood: overflow of a concrete dam of category B or C needs justification"
  - check: spillway.capacity
    kind: capacity
    role: extreme
    basis: "Guía n.º 4 §4.3, the outlets pass the extreme flood"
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

diversion:  # Where it gives a range, the strict end.
  - {when: {material: concrete}, risk: 0.20, basis: "Guía n.º 4, river diversion: under 20 % in category A, else 20 to 25 %"}
  - {when: {material: embankment}, risk: 0.05, basis: "Guía n.º 4, river diversion: under 5 % in category A, else 5 to 10 %"}
