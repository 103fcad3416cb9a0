kernel_sources += files(
  'analysis.c',
  'choice.c',
  'double_levels.c',
  'float_levels.c',
  'search.c',
  'sums.c',
)
