kernel_test = executable('kernels', 'kernels.c', dependencies: [arklt_dep, support_dep])
plan_test = executable('plans', 'plans.c', suite_main,
  dependencies: [arklt_private_dep, support_dep, dependency('threads')],
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=av_malloc,--wrap=av_mallocz',
)
foreach level : cpu_levels
  foreach name, program : {'kernels': kernel_test, 'plans': plan_test}
    test(name + '-' + level, program,
      env: test_env + {'ARKLT_CPU': level},
      suite: 'transform',
      timeout: 300,
    )
  endforeach
endforeach
