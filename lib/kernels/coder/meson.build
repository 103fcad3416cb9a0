kernel_sources += files('blocks.c', 'choice.c', 'entropy.c', 'predictor.c')
