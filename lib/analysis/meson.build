lib_sources += files(
  'curve.c',
  'estimate/correlation.c',
  'estimate/estimate.c',
  'estimate/moments.c',
  'estimate/offset.c',
  'estimate/rate.c',
  'palette/batch.c',
  'palette/learn.c',
  'palette/palette.c',
  'palette/run.c',
  'palette/stages.c',
  'palette/workspace.c',
  'quantize/entropy.c',
  'quantize/quantize.c',
  'quantize/zone.c',
  'probe.c',
)
lib_headers += files(
  '../include/arklt/curve.h',
  '../include/arklt/estimate.h',
  '../include/arklt/palette.h',
  '../include/arklt/quantize.h',
)
