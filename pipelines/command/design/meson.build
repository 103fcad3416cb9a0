command_sources += files(
  '../npy.c',
  'accuracy.c',
  'design.c',
  'print.c',
  'request.c',
  'sheet.c',
  'source.c',
)
