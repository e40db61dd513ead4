# lot-lint and lot-fmt build lot from this repository. Their -system twins run the `lot` on the PATH, and install nothing.
- id: lot-lint
  name: lot lint
  description: Find mistakes in LoT.
  entry: lot lint
  language: node
  # Renaming a model breaks a file that did not change, so the whole project is linted.
  pass_filenames: false
  files: &read-by-lint (?i)(\.(lot|lotnb|lotnb\.md|py)|(^|/)(lot\.(config|baseline)\.json|AGENTS\.md))$

- id: lot-fmt
  name: lot fmt
  description: Lay out LoT files and notebook cells.
  entry: lot fmt --force-exclude
  language: node
  require_serial: true
  files: &holds-lot (?i)\.(lot|lotnb|lotnb\.md)$

- id: lot-lint-system
  name: lot lint
  description: Find mistakes in LoT, with the installed lot.
  entry: lot lint
  language: system
  pass_filenames: false
  files: *read-by-lint

- id: lot-fmt-system
  name: lot fmt
  description: Lay out LoT files and notebook cells, with the installed lot.
  entry: lot fmt --force-exclude
  language: system
  require_serial: true
  files: *holds-lot
