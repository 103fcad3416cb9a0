plugin_sources += files(
  'audio.c',
  'caps.c',
  'element.c',
  'format.c',
  'packet.c',
  'pool.c',
  'video.c',
  'workers.c',
)
