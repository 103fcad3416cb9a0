command_sources += files(
  'codecs.c',
  'coders.c',
  'contest.c',
  'peers.c',
  'picture.c',
  'print.c',
  'summary.c',
)
