kernel_sources += files('block.c', 'double.c', 'eight.c', 'float.c')
