foreach name : ['estimate', 'palette', 'picture', 'quantize']
  program = executable(name, name + '.c', 'planes.c', suite_main, dependencies: [arklt_private_dep, support_dep])
  foreach level : cpu_levels
    test(name + '-' + level, program, env: test_env + {'ARKLT_CPU': level}, suite: 'analysis', timeout: 300)
  endforeach
endforeach
