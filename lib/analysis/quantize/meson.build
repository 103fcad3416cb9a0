lib_sources += files('entropy.c', 'quantize.c')
