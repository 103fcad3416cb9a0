command_sources += files('export.c', 'info.c', 'reader.c')
