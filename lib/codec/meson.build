lib_sources += files('decoder.c', 'encoder.c', 'format.c', 'transforms.c')
