lib_sources += files()
lib_headers += files(
  '../include/arklt/estimate.h',
  '../include/arklt/palette.h',
  '../include/arklt/quantize.h',
)
