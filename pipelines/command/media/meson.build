command_sources += files(
  'clip.c',
  'container.c',
  'decodebin.c',
  'decoder.c',
  'frame.c',
  'input.c',
  'layout.c',
  'media.c',
  'netpbm.c',
  'packets.c',
  'png16.c',
  'y4m.c',
)
command_deps += dependency('libpng', include_type: 'system')
