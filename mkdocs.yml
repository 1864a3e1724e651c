site_name: frlp
site_description: Solve factor-revealing linear programs, and prove their answers
site_dir: outputs/site
use_directory_urls: false # so that the pages also open from a disk
strict: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# Paths start at the repository's root. The gallery's own pages are added from its index.
nav:
  - Home: README.md
  - Tutorial:
      - docs/tutorial.md
  - How-to guides:
      - docs/expressing.md
      - docs/domains.md
      - docs/half-lines.md
      - docs/products.md
      - docs/general.md
      - docs/worst-case.md
      - docs/indexed.md
      - docs/finite-lps.md
      - docs/python.md
      - docs/explain.md
      - docs/sweeps.md
      - docs/short.md
      - docs/reports.md
      - docs/coq.md
      - docs/algorithms.md
  - Explanations:
      - docs/soundness.md
      - docs/ceilings.md
      - docs/knots.md
      - docs/errata.md
      - docs/architecture.md
  - Reference:
      - docs/language.md
      - docs/commands.md
      - Python API:
          - docs/reference/api/model.md
          - docs/reference/api/expressions.md
          - docs/reference/api/functions.md
          - docs/reference/api/results.md
      - docs/errors.md
      - docs/limits.md
      - docs/models.md
      - docs/tables.md
      - docs/performance.md
      - Certificate formats:
          - docs/format.md
          - docs/format-domains.md
          - docs/format-half-lines.md
          - docs/format-affine.md
          - docs/format-ceiling.md
          - docs/format-formulas.md
          - docs/format-products.md
          - docs/format-general.md
          - docs/format-rewrites.md
          - docs/format-hints.md
          - docs/format-indices.md
          - docs/format-endless.md
          - docs/format-finite.md
      - CHANGELOG.md
      - CONTRIBUTING.md
  - Gallery: docs/gallery/README.md

theme:
  name: material
  font: false # the reader's own, since the site asks nothing of any other host
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.tabs
    - search.highlight

extra_css:
  - docs/style.css

hooks:
  - manual/hooks/repository.py
  - manual/hooks/gallery_navigation.py
  - manual/hooks/mathematics.py

watch: [README.md, CHANGELOG.md, CONTRIBUTING.md]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., lp_models, solvers, certify, matching]
          options:
            extensions: [manual/hooks/docstrings.py]
            filters: ["!^_"]
            members_order: source
            docstring_section_style: list
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
            preload_modules: [frlp_models, frlp_certify, frlp_matching]

markdown_extensions:
  - toc:
      permalink: true
      # The same anchors as on GitHub.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences:
      custom_fences:
        - name: math
          class: arithmatex
          format: !!python/object/apply:pymdownx.arithmatex.arithmatex_fenced_format
            kwds: { mode: generic, tag: div }
