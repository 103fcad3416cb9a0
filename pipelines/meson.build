json_dep = dependency('json-glib-1.0', required: get_option('command'), include_type: 'system')
build_command = json_dep.found()
if build_command
  subdir('command')
endif
