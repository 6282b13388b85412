site_name: perigame
site_description: Solve and play perimeter-defense games
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
markdown_extensions:
  - pymdownx.superfences
  - toc: {permalink: true}
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Tutorial: tutorial.md
  - How to:
      - how-to/choose-a-policy.md
      - how-to/fences.md
      - how-to/plan-a-patrol.md
      - how-to/robots.md
      - how-to/explorer.md
      - how-to/figures.md
      - how-to/studies.md
      - how-to/reinforcement-learning.md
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
      - reference/commands.md
      - reference/controller.md
      - reference/paper.md
      - reference/environments.md
      - reference/scenario-files.md
      - reference/outlines.md
      - reference/saved-games.md
  - Performance:
      - performance.md
      - reference/grid-comparison.md
  - glossary.md
  - limits.md
  - contributing.md
