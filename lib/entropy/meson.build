lib_sources += files('adaptive.c', 'fitted.c', 'lanes.c', 'model.c')
