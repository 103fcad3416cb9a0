# The Python tests here and in tests/command import player.py and streams.py from this folder.
streams_folder = meson.current_source_dir()
plugin_scripts = files('fixtures.py')
# A sanitizer brings a heap of its own.
if get_option('b_sanitize') == 'none'
  plugin_scripts += files('memory.py')
endif
foreach folder : ['transform', 'parse', 'quantize', 'view']
  subdir(folder)
endforeach

foreach script : plugin_scripts
  test('plugin-' + import('fs').stem(script), find_program('/usr/bin/python3', 'python3'),
    args: ['-B', script],
    env: test_env + {'OPENBLAS_NUM_THREADS': '1', 'PYTHONPATH': streams_folder},
    depends: test_depends,
    suite: 'plugin',
    timeout: 300,
  )
endforeach
