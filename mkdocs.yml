site_name: resguardo
site_dir: build/manual
strict: true
use_directory_urls: false  # so that the pages also open from a folder, with no server
theme: {name: readthedocs, highlightjs: false}  # the highlighter would be fetched from the internet
hooks: [scripts/manual_hooks.py]
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}

nav:
  - index.md
  - Guide:
      - guide/tutorial.md
      - guide/dam-file.md
      - guide/verdict.md
      - guide/report.md
      - guide/operation.md
      - guide/alerts.md
      - guide/python.md
      - guide/limits.md
      - guide/upgrading.md
  - Subjects:
      - subjects/records.md
      - subjects/frequency.md
      - subjects/estimates.md
      - subjects/storms.md
      - subjects/runoff.md
      - subjects/floods.md
      - subjects/spillways.md
      - subjects/routing.md
      - subjects/rules.md
      - subjects/waves.md
      - subjects/chutes.md
      - subjects/pool_levels.md
      - subjects/dam_body.md
      - subjects/risk.md
      - subjects/remedies.md
  - Reference:
      - reference/keys.md
      - reference/commands.md
      - reference/results.md
      - reference/doubts.md
      - reference/glossary.md
      - reference/sources.md
      - reference/verification.md
      - reference/performance.md
  - Contributing:
      - contributing/architecture.md
      - contributing/properties.md
