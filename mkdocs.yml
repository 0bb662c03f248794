site_name: routeproof
site_description: Vehicle routing with time windows under uncertainty, solved to proven optimality
strict: true
use_directory_urls: false
exclude_docs: hooks/
theme:
  name: material
  font: false # the manual is read without a network
  features: [content.code.copy, navigation.footer, navigation.tabs, toc.integrate]
extra_css: [stylesheets/manual.css]
hooks:
  - docs/hooks/command_help.py
  - docs/hooks/lessons.py
  - docs/hooks/mathematics.py
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: google
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
markdown_extensions:
  - attr_list
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: index.md
  - Tutorials: # docs/hooks/lessons.py adds a page for each lesson
      - first-steps.md
      - lessons.md
  - Guides:
      - Solve your data:
          - guides/spreadsheet.md
          - guides/fleet.md
          - guides/benchmark-files.md
          - guides/batches.md
          - guides/hard-instances.md
      - Plan for uncertainty:
          - guides/protect.md
          - guides/logs-to-a-plan.md
      - Solve a variant of your own:
          - guides/rules.md
          - extending.md
          - guides/two-stage.md
          - guides/robust.md
      - Check and publish:
          - guides/validate.md
          - guides/paper-table.md
          - guides/certify.md
      - guides/replay.md
      - python.md
  - Explanations:
      - explanations/index.md
      - Methods:
          - explanations/branch-and-cut.md
          - explanations/l-shaped.md
          - explanations/column-and-row.md
          - explanations/branch-and-price.md
          - explanations/labelling.md
          - explanations/subset-row-cuts.md
          - explanations/arc-elimination.md
      - Formulations:
          - explanations/vrptw.md
          - explanations/fleets.md
          - explanations/robust-vrptw.md
          - explanations/chance-vrptw.md
          - explanations/vrprdl.md
          - explanations/stochastic-vrprdl.md
          - explanations/ss-vrptw-cr.md
          - explanations/ptsptw.md
          - explanations/vrpsd.md
          - explanations/mttoptw.md
      - optimality.md
      - certificates.md
      - architecture.md
  - Reference:
      - reference/index.md
      - Python:
          - reference/solving.md
          - reference/instances.md
          - reference/generators.md
          - reference/models.md
          - reference/studies.md
          - reference/traces.md
      - Command line:
          - commands.md
          - reference/command-line.md
      - Problems:
          - problems/vrptw.md
          - problems/fleets.md
          - problems/robust-vrptw.md
          - problems/chance-vrptw.md
          - problems/vrprdl.md
          - problems/stochastic-vrprdl.md
          - problems/ss-vrptw-cr.md
          - problems/ptsptw.md
          - problems/vrpsd.md
          - problems/mttoptw.md
          - problems/same-day.md
      - Files:
          - formats.md
          - tables.md
          - logs.md
  - Figures:
      - benchmarks.md
      - papers.md
