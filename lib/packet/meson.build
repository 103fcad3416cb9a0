lib_sources += files('layout.c', 'read.c', 'stream.c', 'write.c')
