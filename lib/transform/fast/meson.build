lib_sources += files('crossover.c', 'describe.c', 'line.c', 'tables.c')
