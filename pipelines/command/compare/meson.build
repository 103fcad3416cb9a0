command_sources += files('compare.c', 'roundtrip.c')
