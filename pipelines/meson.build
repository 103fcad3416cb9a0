library_example = executable('encode', 'applications/encode.c', dependencies: arklt_dep)

json_dep = dependency('json-glib-1.0', required: get_option('command'), include_type: 'system')
app_dep = dependency('gstreamer-app-1.0', required: get_option('command'), include_type: 'system')
build_command = json_dep.found() and app_dep.found()
if build_command
  subdir('command')
  install_man('arklt.1')
  example = executable('coefficients', 'applications/coefficients.c', leak_check_sources,
    dependencies: [arklt_dep, gst_dep, app_dep],
  )
endif
