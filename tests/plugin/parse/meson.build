plugin_scripts += files('damage.py', 'playback.py', 'transport.py')
