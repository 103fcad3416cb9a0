levels_test = executable('levels', 'levels.c', suite_main, dependencies: [arklt_private_dep, support_dep])
foreach level : cpu_levels
  test('entropy-levels-' + level, levels_test, env: test_env + {'ARKLT_CPU': level}, suite: 'codec', timeout: 300)
endforeach
