command_sources += files(
  'coder.c',
  'compare.c',
  'dst7.c',
  'experiment.c',
  'json.c',
  'result.c',
  'stream.c',
  'table.c',
)

plplot_dep = dependency('plplot', required: false, include_type: 'system')
if plplot_dep.found()
  command_sources += files('plot.c')
  command_deps += declare_dependency(compile_args: '-DHAVE_PLPLOT', dependencies: plplot_dep)
endif
