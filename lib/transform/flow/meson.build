lib_headers += files('../../include/arklt/graph.h', '../../include/arklt/lifting.h')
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
