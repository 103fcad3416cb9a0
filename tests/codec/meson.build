test('codec-objects', executable('objects', 'objects.c', suite_main, dependencies: [arklt_dep, support_dep]),
  env: test_env,
  suite: 'codec',
)
