packet_deps = [arklt_dep, support_dep]
sealing = files('seal.c')

test('packet-format', executable('format', 'format.c', sealing, suite_main, dependencies: packet_deps),
  env: test_env,
  suite: 'packet',
)

test('packet-corpus', executable('replay', 'replay.c', 'fuzz.c', sealing, suite_main, dependencies: packet_deps),
  env: test_env,
  suite: 'packet',
)
