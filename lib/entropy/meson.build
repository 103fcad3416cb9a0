lib_sources += files('adaptive.c')
