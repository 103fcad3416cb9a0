command_python = find_program('/usr/bin/python3', 'python3')
foreach name : [
  'coders', 'compare', 'curves', 'design', 'info_export', 'media', 'outputs', 'real_media',
  'refusals', 'residuals', 'roundtrip',
]
  test('command-' + name, command_python,
    args: ['-B', files(name + '.py')],
    env: test_env + {
      'ARKLT_LIBRARY': libarklt.get_shared_lib().full_path(),
      'OPENBLAS_NUM_THREADS': '1',
      'PYTHONPATH': streams_folder,
    },
    depends: test_depends,
    suite: 'command',
    timeout: 600,
  )
endforeach
