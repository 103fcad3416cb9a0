command_sources = files('main.c', 'report.c')
command_deps = [arklt_dep, gst_deps, json_dep, m_dep]
subdir('file')
subdir('design')
subdir('compare')

command = executable('arklt', command_sources,
  dependencies: command_deps,
  install: true,
  install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
)
