benchmark('choice', executable('bench-choice', 'choice.c', dependencies: work_dep),
  env: test_env,
  timeout: 600,
  verbose: true,
)
