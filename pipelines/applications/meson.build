library_example = executable('encode', 'encode.c', dependencies: arklt_dep)
if build_command
  example = executable('coefficients', 'coefficients.c', leak_check_sources,
    dependencies: [arklt_dep, gst_dep, app_dep],
  )
endif
