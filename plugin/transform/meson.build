plugin_sources += files('caps.c', 'components.c', 'register.c', 'stamp.c')
