site_name: routeproof
site_description: Vehicle routing with time windows under uncertainty, solved to proven optimality
strict: true
use_directory_urls: false
theme:
  name: readthedocs
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - lessons.md
  - Guides:
      - guides/spreadsheet.md
      - guides/rules.md
      - guides/logs-to-a-plan.md
      - guides/paper-table.md
      - guides/two-stage.md
      - guides/robust.md
  - Problems:
      - problems/vrptw.md
      - problems/robust-vrptw.md
      - problems/fleets.md
      - problems/chance-vrptw.md
      - problems/vrprdl.md
      - problems/stochastic-vrprdl.md
      - problems/ss-vrptw-cr.md
      - problems/ptsptw.md
      - problems/vrpsd.md
      - problems/mttoptw.md
      - problems/same-day.md
  - Reference:
      - commands.md
      - python.md
      - extending.md
      - formats.md
      - tables.md
      - logs.md
  - Background:
      - optimality.md
      - certificates.md
      - benchmarks.md
      - papers.md
      - architecture.md
