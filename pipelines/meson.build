json_dep = dependency('json-glib-1.0', required: get_option('command'), include_type: 'system')
app_dep = dependency('gstreamer-app-1.0', required: get_option('command'), include_type: 'system')
build_command = json_dep.found() and app_dep.found()
if build_command
  subdir('command')
  install_man('arklt.1')
endif
subdir('applications')
