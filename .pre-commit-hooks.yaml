- id: ciqiao-check
  name: Check for another region's Chinese words
  description: Give the model file as the first of `args`, and choose the texts with `files`.
  entry: ciqiao check
  language: python
  types: [text]
  require_serial: true
