test('design', executable('design', 'design.c', suite_main, dependencies: [arklt_private_dep, support_dep]),
  env: test_env,
  suite: 'design',
  timeout: 300,
)
