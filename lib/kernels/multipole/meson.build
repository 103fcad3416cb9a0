kernel_sources += files('double.c', 'float.c', 'multipole.c')
