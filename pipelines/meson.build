command_deps = []
foreach name : ['json-glib-1.0', 'libavformat', 'libavcodec', 'libavutil', 'cairo-svg']
  command_deps += dependency(name, required: get_option('command'), include_type: 'system')
endforeach
app_dep = dependency('gstreamer-app-1.0', required: get_option('command'), include_type: 'system')
build_command = app_dep.found()
foreach part : command_deps
  build_command = build_command and part.found()
endforeach
if build_command
  subdir('command')
  install_man('arklt.1')
endif
subdir('applications')
