lib_sources += files(
  'arena.c',
  'closed.c',
  'constants.c',
  'design.c',
  'factors.c',
  'ladder.c',
  'modes.c',
  'rotations.c',
)
subdir('multipole')
