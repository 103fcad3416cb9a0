lib_sources += files('forms.c', 'fused.c', 'merged.c', 'plan.c', 'run.c', 'samples.c', 'staged.c')
subdir('flow')
subdir('fast')
