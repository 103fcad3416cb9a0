kernel_sources += files('klt8x8.c')
kernel_templates += files('convert.c', 'strip.c')
