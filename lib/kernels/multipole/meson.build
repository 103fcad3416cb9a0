kernel_templates += files('core.c', 'correction.c')
