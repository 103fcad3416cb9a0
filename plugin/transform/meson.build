plugin_sources += files('register.c')
