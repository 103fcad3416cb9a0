plugin_sources += files('caps.c', 'components.c', 'failure.c', 'pool.c', 'register.c', 'stamp.c')
