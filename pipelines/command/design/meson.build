command_sources += files('design.c')
