plugin_sources += files('quantize.c')
