command_sources += files(
  'coder.c',
  'compare.c',
  'dst7.c',
  'experiment.c',
  'json.c',
  'panels.c',
  'result.c',
  'stream.c',
  'table.c',
)
