kernel_sources += files('analysis.c')
