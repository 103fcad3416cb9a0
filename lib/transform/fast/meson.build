lib_sources += files('line.c')
