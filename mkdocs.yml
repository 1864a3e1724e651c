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
      - docs/how-to/README.md
      - A lemma:
          - docs/how-to/lemma.md
          - docs/how-to/domains.md
          - docs/how-to/half-lines.md
          - docs/how-to/products.md
          - docs/how-to/expressing.md
          - docs/how-to/worst-case.md
      - An LP with indices: docs/how-to/indexed.md
      - A non-linear problem: docs/how-to/general.md
      - A solver run: docs/how-to/finite-lps.md
      - Refereeing: docs/how-to/referee.md
      - Using the results:
          - docs/how-to/python.md
          - docs/how-to/explain.md
          - docs/how-to/sweeps.md
          - docs/how-to/short.md
          - docs/how-to/reports.md
          - docs/how-to/coq.md
          - docs/how-to/algorithms.md
  - Explanations:
      - docs/explanation/soundness.md
      - docs/explanation/boxes.md
      - docs/explanation/taylor-models.md
      - docs/explanation/ceilings.md
      - docs/explanation/exact-lps.md
      - docs/explanation/indexed-lps.md
      - docs/explanation/standalone.md
      - docs/explanation/reading-the-checker.md
      - docs/explanation/coq-proofs.md
      - docs/explanation/testing.md
      - docs/explanation/knots.md
      - docs/explanation/errata.md
      - docs/explanation/architecture.md
  - Reference:
      - docs/reference/language.md
      - docs/reference/commands.md
      - Python API:
          - docs/reference/api/model.md
          - docs/reference/api/expressions.md
          - docs/reference/api/functions.md
          - docs/reference/api/results.md
      - docs/reference/errors.md
      - docs/reference/limits.md
      - docs/reference/models.md
      - docs/reference/tables.md
      - docs/reference/lp-files.md
      - docs/reference/performance.md
      - Certificate formats:
          - docs/formats/format.md
          - docs/formats/format-domains.md
          - docs/formats/format-half-lines.md
          - docs/formats/format-affine.md
          - docs/formats/format-ceiling.md
          - docs/formats/format-formulas.md
          - docs/formats/format-products.md
          - docs/formats/format-general.md
          - docs/formats/format-rewrites.md
          - docs/formats/format-hints.md
          - docs/formats/format-indices.md
          - docs/formats/format-endless.md
          - docs/formats/format-finite.md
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
