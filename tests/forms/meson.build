foreach name : ['design', 'graphs', 'lifting', 'plans']
  test('forms-' + name,
    executable(name, name + '.c', suite_main, dependencies: [arklt_private_dep, support_dep]),
    env: test_env,
    suite: 'forms',
    timeout: 300,
  )
endforeach
