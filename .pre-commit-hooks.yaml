- id: ciqiao-check
  name: Check for another region's Chinese words
  description: Give the model file as the first of `args`, and choose the texts with `files`.
  entry: ciqiao check
  language: python
  types: [text]
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"

# pre-commit takes these for binary files, which the hook above is never given.
- id: ciqiao-check-documents
  name: Check documents for another region's Chinese words
  description: The same for Word, Excel, EPUB and UTF-16 files. Leave some out with `exclude`.
  entry: ciqiao check
  language: python
  types: [binary]
  files: (?i)\.(docx|docm|dotx|xlsx|xlsm|epub|strings|srt|vtt|ass|ssa)$
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
