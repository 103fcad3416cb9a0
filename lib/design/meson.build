lib_headers += files('../include/arklt/design.h')
lib_sources += files('closed.c', 'design.c', 'factors.c', 'modes.c')
