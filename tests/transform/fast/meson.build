fast_dep = declare_dependency(
  link_with: static_library('fast-support', 'direct.c', 'line.c', dependencies: [arklt_dep, support_dep]),
  dependencies: [arklt_dep, support_dep, dependency('threads')],
)
sanitizers = get_option('b_sanitize')
hooked = sanitizers.contains('address') or sanitizers.contains('thread')

fast_tests = {'accuracy': {}, 'audio': {}, 'batches': {'levels': cpu_levels}}
if hooked or cc.has_function('__libc_memalign')
  fast_tests += {'cost': {'sources': 'allocations.c'}}
endif
foreach name, more : fast_tests
  program = executable('fast-' + name, name + '.c', more.get('sources', []), suite_main,
    c_args: hooked ? '-DARKLT_SANITIZED_ALLOCATOR' : [],
    dependencies: fast_dep,
  )
  foreach level : more.get('levels', [''])
    test('fast-' + name + (level == '' ? '' : '-' + level), program,
      env: level == '' ? test_env : test_env + {'ARKLT_CPU': level},
      suite: 'transform',
      timeout: 300,
    )
  endforeach
endforeach
