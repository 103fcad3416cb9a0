foreach name : ['objects', 'bitrate']
  program = executable(name, name + '.c', suite_main, dependencies: [arklt_dep, support_dep])
  test('codec-' + name, program, env: test_env, suite: 'codec', timeout: 300)
endforeach
