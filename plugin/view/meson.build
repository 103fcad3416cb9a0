plugin_sources += files('scroll.c', 'view.c')
