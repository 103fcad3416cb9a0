compare_python = find_program('/usr/bin/python3', 'python3')
foreach name : ['curves', 'figures', 'formats', 'refusals', 'outputs', 'roundtrips', 'real_media']
  test('compare-' + name, compare_python,
    args: ['-B', files(name + '.py')],
    env: test_env + {
      'ARKLT_LIBRARY': libarklt.get_shared_lib().full_path(),
      'ARKLT_PLOTS': plplot_dep.found().to_string(),
      'OPENBLAS_NUM_THREADS': '1',
    },
    depends: test_depends,
    suite: 'compare',
    timeout: 600,
  )
endforeach
