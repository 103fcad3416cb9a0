lib_sources += files('factors.c', 'modes.c')
