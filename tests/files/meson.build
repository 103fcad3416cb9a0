files_python = find_program('/usr/bin/python3', 'python3')
# The command's tests import streams.py from here.
streams_folder = meson.current_source_dir()
file_tests = ['damage', 'fixtures', 'playback', 'quantize', 'transport', 'view']
# A sanitizer brings a heap of its own.
if get_option('b_sanitize') == 'none'
  file_tests += 'memory'
endif

foreach name : file_tests
  test('files-' + name, files_python,
    args: ['-B', files(name + '.py')],
    env: test_env + {'OPENBLAS_NUM_THREADS': '1'},
    depends: test_depends,
    suite: 'files',
    timeout: 300,
  )
endforeach
