plugin_sources += files(
  'parse.c',
  'playback.c',
  'reader.c',
  'scan.c',
  'seek.c',
  'timeline.c',
  'typefind.c',
)
