command_sources += files('chain.c', 'lane.c', 'match.c', 'roundtrip.c')
