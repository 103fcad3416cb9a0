plugin_scripts += files('coded.py', 'damage.py', 'playback.py', 'seeking.py', 'transport.py')
