command_sources = files('main.c', 'npy.c', 'output.c', 'study.c')
subdir('media')
subdir('codecs')
subdir('compare')
subdir('design')
subdir('export')
subdir('info')
subdir('roundtrip')

# The benchmarks use the readers and the plots too.
command_deps += [arklt_dep, gst_deps, m_dep]
command_parts_dep = declare_dependency(
  link_with: static_library('parts', 'command.c', 'plot.c', media_sources,
    c_args: media_args,
    dependencies: command_deps,
  ),
  include_directories: include_directories('.', '..'),
  dependencies: command_deps,
)

command = executable('arklt', command_sources, leak_check_sources,
  dependencies: command_parts_dep,
  install: true,
  install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
)
