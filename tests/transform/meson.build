plan_test = executable('plans', 'plans.c', suite_main,
  dependencies: [arklt_private_dep, support_dep, dependency('threads')],
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=av_malloc,--wrap=av_mallocz',
)
foreach level : cpu_levels
  test('plans-' + level, plan_test, env: test_env + {'ARKLT_CPU': level}, suite: 'transform', timeout: 300)
endforeach

test('forms', executable('forms', 'forms.c', suite_main, dependencies: [arklt_private_dep, support_dep]),
  env: test_env,
  suite: 'transform',
  timeout: 300,
)

wrapped = ['-Wl']
foreach name : ['malloc', 'calloc', 'realloc', 'aligned_alloc', 'free',
                'av_malloc', 'av_mallocz', 'av_free', 'av_tx_init', 'av_tx_uninit']
  wrapped += '--wrap=' + name
endforeach
test('allocation-failures',
  executable('allocation-failures', 'allocation_failures.c', suite_main,
    dependencies: [arklt_private_dep, support_dep],
    link_args: ','.join(wrapped),
  ),
  env: test_env,
  suite: 'transform',
  timeout: 300,
)

subdir('flow')
subdir('fast')
