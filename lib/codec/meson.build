lib_sources += files(
  'adaptive_encoder.c',
  'bitrate.c',
  'coded_decoder.c',
  'coded_encoder.c',
  'decoder.c',
  'encoder.c',
  'format.c',
  'lane_decoder.c',
  'lane_encoder.c',
  'lanes.c',
  'slices.c',
  'transforms.c',
)
