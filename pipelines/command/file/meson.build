command_sources += files('info.c', 'export.c')
