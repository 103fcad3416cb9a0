lib_headers += files('../../include/arklt/multipole.h')
lib_sources += files(
  '../../design/multipole/basis.c',
  '../../design/multipole/cauchy.c',
  'crossover.c',
  'describe.c',
  'line.c',
  'tables.c',
)
