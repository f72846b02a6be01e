- id: ciqiao-check
  name: Check Chinese text for another region's words and characters
  description: Choose the texts with `files`, and the region with `args`. It needs no model.
  entry: ciqiao check
  language: python
  additional_dependencies: [--config-settings=edition=lite]
  types: [text]
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"

# pre-commit takes these for binary files, which the hook above is never given. Any text may be in UTF-16.
- id: ciqiao-check-documents
  name: Check Chinese documents for another region's words and characters
  description: The same for Word, Excel, EPUB, UTF-16 and packed files. Leave some out with `exclude`.
  entry: ciqiao check
  language: python
  additional_dependencies: [--config-settings=edition=lite]
  types: [binary]
  files: |
    (?ix)\.(
      docx|docm|dotx|xlsx|xlsm|epub
      |txt|text|md|markdown|mdx|html|htm|xhtml|xml|csv|tsv|tab|json|jsonc|jsonl|ndjson|yaml|yml
      |po|pot|xlf|xliff|sdlxliff|mqxliff|mxliff|properties|strings|stringsdict|xcstrings|arb
      |resx|resw|ftl|srt|vtt|ass|ssa
    )(\.(gz|xz|bz2))?$
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
