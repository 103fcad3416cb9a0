lib_headers += files('../include/arklt/packet.h')
lib_sources += files('layout.c', 'read.c', 'write.c')
