plugin_scripts += files('damage.py', 'playback.py', 'seeking.py', 'transport.py')
