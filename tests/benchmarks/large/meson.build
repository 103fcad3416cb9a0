large_args = []
large_deps = [arklt_dep, support_dep]
foreach name, macro : {'fftw3f': 'HAVE_FFTW', 'openblas': 'HAVE_OPENBLAS'}
  optional = dependency(name, required: false, include_type: 'system')
  if optional.found()
    large_deps += optional
    large_args += '-D' + macro
  endif
endforeach
if build_plugin and build_command
  large_deps += command_parts_dep
  large_args += '-DHAVE_PLOT'
endif

benchmark('large',
  executable('bench-large', 'entrants.c', 'forms.c', 'main.c', 'plot.c', 'sizes.c',
    c_args: large_args,
    dependencies: large_deps,
  ),
  timeout: 600,
  verbose: true,
)
