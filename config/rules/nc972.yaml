# Cuba: NC 972-1:2013, Presa. Protección contra el oleaje. Parte 1. It is written for embankments.
# It sets required levels and words no test; these checks read §9.2 as one.
title: NC 972-1:2013
categories: [I, II, III, IV]
wave_method: nc972

floods:  # The standard gives no return periods: the dam file does, in criteria.return_periods.
  # The periods under which resguardo doubts them are its own choice. A probable maximum is rarer than 10,000 years.
  design: [{doubtful_under: 20}]      # NAM, nivel de aguas máximas
  check: [{doubtful_under: 100}]      # NC, nivel de comprobación
  extreme: [{doubtful_under: 10000}]  # NPMP, under the probable maximum precipitation

checks:  # The reserves are those of Table 18.
  - &normal
    check: freeboard.normal
    kind: freeboard
    waves: normal
    method: nc972
    to_parapet: true
    when: {category: I}
    reserve: 1.00
    basis: "NC 972-1 §9.1 and §9.2: setup, run-up and reserve above the NAN"
  - {<<: *normal, when: {category: II}, reserve: 0.90}
  - {<<: *normal, when: {category: III}, reserve: 0.75}
  - {<<: *normal, when: {category: IV}, reserve: 0.60}
  - &design
    check: freeboard.design
    kind: freeboard
    role: design
    waves: flood
    method: nc972
    to_parapet: true
    when: {category: I}
    reserve: 0.80
    basis: "NC 972-1 §9.1 and §9.2: setup, run-up and reserve above the NAM"
  - {<<: *design, when: {category: II}, reserve: 0.70}
  - {<<: *design, when: {category: III}, reserve: 0.60}
  - {<<: *design, when: {category: IV}, reserve: 0.50}
  - check: freeboard.check
    kind: freeboard
    role: check
    to_parapet: true
    reserve: 0.50
    basis: "NC 972-1 §9.1 and §9.2: the reserve above the NC, with no wind"
  - check: freeboard.extreme
    kind: freeboard
    role: extreme
    to_parapet: true
    basis: "NC 972-1 §9.1 and §9.2: the NPMP stays below the top, with no wind"
  - check: freeboard.crest
    kind: freeboard
    under_parapet: true
    minimum: 0.50
    basis: "NC 972-1 §9.2: under a parapet, the crest is 0.5 m above the NAN"
  - check: freeboard.crest
    kind: freeboard
    role: design
    under_parapet: true
    basis: "NC 972-1 §9.2: under a parapet, the crest is no lower than the NAM"
  - check: spillway.max_flood_level
    kind: max_flood_level
    role: design
    shortfall: warn
    basis: "The dam's own maximum flood level; above it, stability needs a review"
