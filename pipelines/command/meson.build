command_sources = files('command.c', 'main.c', 'npy.c')
command_deps = [arklt_dep, gst_deps, json_dep, m_dep]
subdir('media')
subdir('compare')
subdir('design')
subdir('export')
subdir('info')
subdir('roundtrip')

command = executable('arklt', command_sources, leak_check_sources,
  dependencies: command_deps,
  install: true,
  install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
)
