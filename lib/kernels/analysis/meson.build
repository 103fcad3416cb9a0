kernel_sources += files(
  'analysis.c',
  'choice.c',
  'double_levels.c',
  'float_levels.c',
  'mixed.c',
  'search.c',
  'sums.c',
)
