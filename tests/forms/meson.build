foreach name : ['design', 'graphs', 'lifting', 'plans']
  test('forms-' + name,
    executable(name, name + '.c', suite_main, dependencies: [arklt_private_dep, support_dep]),
    env: test_env,
    suite: 'forms',
    timeout: 300,
  )
endforeach

wrapped = ['-Wl']
foreach name : ['malloc', 'calloc', 'realloc', 'aligned_alloc', 'free',
                'av_malloc', 'av_mallocz', 'av_free', 'av_tx_init', 'av_tx_uninit']
  wrapped += '--wrap=' + name
endforeach
test('forms-shortage',
  executable('shortage', 'shortage.c', suite_main,
    dependencies: [arklt_private_dep, support_dep],
    link_args: ','.join(wrapped),
  ),
  env: test_env,
  suite: 'forms',
  timeout: 300,
)
