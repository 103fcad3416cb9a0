command_sources += files(
  'codecs.c',
  'coders.c',
  'contest.c',
  'ours.c',
  'peers.c',
  'picture.c',
  'print.c',
  'quality.c',
  'summary.c',
)
