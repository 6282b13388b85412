site_name: perigame
site_description: Solve and play perimeter-defense games
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
extra_css: [reference/entries.css]
exclude_docs: "*.py"
watch: [src]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [dataclasses, docs/reference/entries.py]
            allow_inspection: false
            docstring_options:
              returns_multiple_items: false
              warn_missing_types: false
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            line_length: 72
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
markdown_extensions:
  - admonition
  - pymdownx.superfences
  - toc: {permalink: true}
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: index.md
  - First pages:
      - For researchers: tutorial.md
      - For robot labs: tutorial-robots.md
      - For planners: tutorial-planning.md
  - How to:
      - how-to/choose-a-policy.md
      - how-to/own-policy.md
      - how-to/fences.md
      - how-to/plan-a-patrol.md
      - how-to/robots.md
      - how-to/explorer.md
      - how-to/figures.md
      - how-to/studies.md
      - how-to/reinforcement-learning.md
      - how-to/start-up.md
  - Theory:
      - theory/index.md
      - theory/fences.md
      - theory/sectors.md
      - theory/live.md
      - theory/paper.md
      - theory/reproduction.md
      - theory/algorithms.md
  - Reference:
      - reference/python.md
      - reference/planning.md
      - reference/controller.md
      - reference/paper.md
      - reference/environments.md
      - reference/commands.md
      - reference/scenario-files.md
      - reference/outlines.md
      - reference/saved-games.md
  - Performance:
      - performance.md
      - reference/grid-comparison.md
  - glossary.md
  - limits.md
  - contributing.md
