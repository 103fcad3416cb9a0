tests_include = include_directories('.')
subdir('support')
cpu_levels = ['c', 'avx2', 'avx512']

# A dictionary, so that a test can add to it: test_env + {'ARKLT_CPU': 'c'}.
test_env = {
  'ARKLT_SOURCE': meson.project_source_root(),
  'ARKLT_BUILD': meson.project_build_root(),
  'CK_DEFAULT_TIMEOUT': '120',
}
test_depends = []
if build_plugin
  test_env += {
    'GST_PLUGIN_PATH': plugin_build_dir,
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  }
  test_depends += plugin
  if build_command
    test_env += {'ARKLT_COMMAND': command.full_path()}
    test_depends += command
  endif
endif

subdir('plane')
subdir('design')
subdir('kernels')
subdir('transform')
subdir('analysis')
subdir('entropy')
subdir('packet')
subdir('codec')
subdir('training')
if build_plugin
  subdir('plugin')
  if build_command
    subdir('command')
    subdir('product')
  endif
endif
subdir('benchmarks')
