plugin_scripts += files('quantize.py')
