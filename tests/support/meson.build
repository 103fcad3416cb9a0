support_dep = declare_dependency(
  link_with: static_library('support', 'reference.c', 'random.c', 'timing.c',
    dependencies: m_dep,
  ),
  include_directories: tests_include,
  dependencies: [check_dep, m_dep],
)
suite_main = files('main.c')
