plugin_sources += files(
  'canvas.c',
  'collector.c',
  'mapping.c',
  'parse.c',
  'quantize.c',
  'register.c',
  'scan.c',
  'scroll.c',
  'timeline.c',
  'typefind.c',
  'view.c',
)
