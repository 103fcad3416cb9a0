lib_sources += files(
  'cosine.c',
  'graph.c',
  'lifting.c',
  'line.c',
  'numbers.c',
  'stages.c',
  'trace.c',
  'wiring.c',
)
