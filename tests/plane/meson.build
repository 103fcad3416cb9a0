test('plane', executable('plane', 'plane.c', suite_main, dependencies: [arklt_dep, support_dep]),
  env: test_env,
  suite: 'plane',
  timeout: 300,
)
