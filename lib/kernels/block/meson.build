kernel_sources += files('block.c', 'double.c', 'klt8x8.c', 'float.c')
