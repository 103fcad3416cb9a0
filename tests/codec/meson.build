foreach name : ['objects', 'bitrate']
  program = executable(name, name + '.c', suite_main, dependencies: [arklt_dep, support_dep])
  test('codec-' + name, program, env: test_env, suite: 'codec', timeout: 300)
endforeach

clips_dep = declare_dependency(
  link_with: static_library('clips', 'clips.c', dependencies: [arklt_dep.partial_dependency(includes: true), support_dep]),
  dependencies: support_dep,
)

test('codec-properties',
  executable('properties', 'properties.c', suite_main, dependencies: [clips_dep, arklt_dep, dependency('threads')]),
  env: test_env,
  suite: ['codec', 'threads'],
  timeout: 300,
)

if hooked or cc.has_function('__libc_memalign')
  test('codec-steady',
    executable('steady', 'steady.c', '../transform/fast/allocations.c', suite_main,
      c_args: hooked ? '-DARKLT_SANITIZED_ALLOCATOR' : [],
      dependencies: [clips_dep, arklt_dep],
    ),
    env: test_env,
    suite: 'codec',
    timeout: 300,
  )
endif

exchange = executable('exchange', 'exchange.c', dependencies: [clips_dep, arklt_dep])
foreach level : cpu_levels
  test('codec-conformance-' + level, find_program('/usr/bin/python3', 'python3'),
    args: ['-B', files('conformance.py'), exchange],
    env: test_env + {'ARKLT_CPU': level, 'OPENBLAS_NUM_THREADS': '1'},
    suite: 'codec',
    timeout: 300,
  )
endforeach

replay = executable('replay', 'replay.c', 'fuzz.c', sealing, suite_main, dependencies: [clips_dep, arklt_dep])
foreach level : cpu_levels
  test('codec-corpus-' + level, replay, env: test_env + {'ARKLT_CPU': level}, suite: 'codec', timeout: 300)
endforeach
