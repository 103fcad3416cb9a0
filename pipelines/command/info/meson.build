command_sources += files('info.c')
