lib_sources += files(
  'cosine.c',
  'graph.c',
  'lifting.c',
  'line.c',
  'stages.c',
  'trace.c',
  'wiring.c',
)
