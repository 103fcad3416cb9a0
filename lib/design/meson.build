lib_headers += files('../include/arklt/design.h')
lib_sources += files(
  'closed.c',
  'constants.c',
  'design.c',
  'factors.c',
  'ladder.c',
  'modes.c',
  'rotations.c',
  'store.c',
)
