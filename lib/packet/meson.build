lib_sources += files('caps.c', 'coded.c', 'layout.c', 'read.c', 'stream.c', 'write.c')
