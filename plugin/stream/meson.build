plugin_sources += files(
  'audio.c',
  'caps.c',
  'element.c',
  'format.c',
  'input.c',
  'packet.c',
  'pool.c',
  'units.c',
  'video.c',
  'workers.c',
)
