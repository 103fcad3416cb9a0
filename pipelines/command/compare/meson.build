command_sources += files(
  'coder.c',
  'compare.c',
  'dst7.c',
  'experiment.c',
  'json.c',
  'mean.c',
  'panels.c',
  'stream.c',
  'table.c',
)
