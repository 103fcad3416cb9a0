foreach name : ['design', 'graphs', 'lifting', 'plans']
  test('forms-' + name,
    executable(name, name + '.c', suite_main, dependencies: [arklt_private_dep, support_dep]),
    env: test_env,
    suite: 'forms',
    timeout: 300,
  )
endforeach

if build_plugin and build_command
  test('forms-command', find_program('/usr/bin/python3', 'python3'),
    args: files('command.py'),
    env: test_env,
    depends: test_depends,
    suite: 'forms',
    timeout: 300,
  )
endif
