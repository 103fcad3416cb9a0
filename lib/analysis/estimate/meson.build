lib_sources += files('correlation.c', 'estimate.c', 'moments.c', 'offset.c', 'rate.c')
