plugin_scripts += files('view.py')
