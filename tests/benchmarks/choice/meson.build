choice_benchmarks = {'estimators': [], 'saving': []}
if build_plugin
  choice_benchmarks += {'elements': [gst_deps, dependency('gstreamer-check-1.0', include_type: 'system')]}
endif
foreach name, deps : choice_benchmarks
  program = executable('bench-' + name, name + '.c', dependencies: [work_dep, deps])
  benchmark(name, program, env: test_env, depends: test_depends, timeout: 600, verbose: true)
endforeach
