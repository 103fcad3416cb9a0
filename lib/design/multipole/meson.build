lib_sources += files('basis.c', 'cauchy.c')
