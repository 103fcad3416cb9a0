command_sources += files('../npy.c', 'design.c')
