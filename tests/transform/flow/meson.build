foreach name : ['graphs', 'lifting']
  test('flow-' + name,
    executable(name, name + '.c', suite_main, dependencies: [arklt_private_dep, support_dep]),
    env: test_env,
    suite: 'transform',
    timeout: 300,
  )
endforeach
