plugin_sources += files('adapter.c', 'base.c', 'forward.c', 'inverse.c', 'settings.c')
