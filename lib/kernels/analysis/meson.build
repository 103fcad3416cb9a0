narrow_sources += files('choice.c', 'mixed.c', 'picture.c', 'search.c', 'search_fixed.c', 'sums.c')
narrow_templates += files('levels.c')
