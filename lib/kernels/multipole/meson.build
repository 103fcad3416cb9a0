kernel_sources += files('multipole.c')
