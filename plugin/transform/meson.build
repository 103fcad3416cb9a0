plugin_sources += files(
  'adapter.c',
  'base.c',
  'encode.c',
  'encoder.c',
  'forward.c',
  'inverse.c',
  'settings.c',
)
