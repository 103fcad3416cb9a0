packet_deps = [arklt_dep, support_dep]
sealing = files('seal.c')

foreach name : ['format', 'picture']
  test('packet-' + name, executable(name, name + '.c', sealing, suite_main, dependencies: packet_deps),
    env: test_env,
    suite: 'packet',
  )
endforeach

test('packet-corpus', executable('replay', 'replay.c', 'fuzz.c', sealing, suite_main, dependencies: packet_deps),
  env: test_env,
  suite: 'packet',
)
