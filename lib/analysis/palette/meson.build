lib_sources += files('batch.c', 'learn.c', 'matrices.c', 'palette.c', 'run.c', 'scene.c', 'shortlists.c', 'stages.c', 'workspace.c')
