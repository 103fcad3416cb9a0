lib_headers += files('../include/arklt/packet.h', '../include/arklt/picture.h')
lib_sources += files('layout.c', 'read.c', 'stream.c', 'write.c', '../analysis/picture.c')
