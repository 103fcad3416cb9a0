lib_sources += files('plane.c')
