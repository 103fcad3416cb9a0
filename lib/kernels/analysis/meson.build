kernel_sources += files('choice.c', 'mixed.c', 'search.c', 'sums.c')
kernel_templates += files('levels.c')
