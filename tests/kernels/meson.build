kernel_test = executable('kernels', 'kernels.c', dependencies: [arklt_dep, support_dep])
foreach level : cpu_levels
  test('kernels-' + level, kernel_test, env: test_env + {'ARKLT_CPU': level}, suite: 'kernels', timeout: 300)
endforeach
