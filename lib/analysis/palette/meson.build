lib_sources += files('batch.c', 'learn.c', 'palette.c', 'run.c', 'stages.c', 'workspace.c')
