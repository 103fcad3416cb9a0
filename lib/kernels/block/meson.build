kernel_sources += files('dyadic.c', 'klt8x8.c')
kernel_templates += files('convert.c', 'strip.c')
