lib_sources += files('curve.c', 'picture.c', 'probe.c')
subdir('estimate')
subdir('palette')
subdir('quantize')
