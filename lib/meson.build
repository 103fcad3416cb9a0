public_include = include_directories('include')
private_include = include_directories('include', '.')
avutil_dep = dependency('libavutil', version: '>= 57.28')
m_dep = cc.find_library('m', required: false)

lib_sources = files('status.c')
subdir('include/arklt')
subdir('plane')
subdir('design')
subdir('kernels')
subdir('transform')
subdir('analysis')
subdir('entropy')
subdir('packet')
subdir('codec')

libarklt = both_libraries('arklt', lib_sources,
  include_directories: private_include,
  objects: kernel_objects,
  dependencies: [avutil_dep, m_dep],
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: true,
)
install_headers(lib_headers, subdir: 'arklt')
# libavutil's own .pc file would add the hardware libraries, which libarklt never reaches.
import('pkgconfig').generate(
  name: 'arklt',
  description: 'The exact Karhunen-Loeve transform of an AR(1) source',
  version: meson.project_version(),
  libraries: ['-L${libdir}', '-larklt'],
  libraries_private: ['-L' + avutil_dep.get_variable(pkgconfig: 'libdir'), '-lavutil', '-lm', '-pthread'],
)

arklt_dep = declare_dependency(link_with: libarklt, include_directories: public_include)
meson.override_dependency('arklt', arklt_dep)

# Tests and benchmarks reach the hidden symbols through the static library.
arklt_private_dep = declare_dependency(
  link_with: libarklt.get_static_lib(),
  include_directories: private_include,
  dependencies: [avutil_dep, m_dep],
)
