# The peers are optional, and only benchmarks link them.
png_dep = dependency('libpng', required: false, include_type: 'system')
if not png_dep.found()
  subdir_done()
endif
work_deps = [arklt_dep, support_dep, png_dep]
work_dep = declare_dependency(
  link_with: static_library('work', 'photos.c', 'traffic.c', 'work.c',
    c_args: '-ftree-vectorize',
    dependencies: work_deps,
  ),
  dependencies: work_deps,
)

peer_deps = [avutil_dep]
peer_args = []
jpeg_dep = cc.find_library('jpeg', static: true, required: false)
if jpeg_dep.found() and cc.has_function('jsimd_fdct_islow_avx2', dependencies: jpeg_dep)
  peer_deps += jpeg_dep
  peer_args += '-DHAVE_JPEG_SIMD'
endif
avcodec_dep = dependency('libavcodec', required: false)
if avcodec_dep.found()
  peer_deps += avcodec_dep
  peer_args += '-DHAVE_AVDCT'
endif
fftw_dep = dependency('fftw3f', required: false)

benchmarks = {
  'dct': {'sources': ['peers.c'], 'deps': peer_deps, 'args': peer_args},
  'memory': {},
  'formats': {},
}
x265_dep = cc.find_library('x265', static: true, required: false)
if x265_dep.found() and cc.has_function('x265_dct32_avx512', dependencies: x265_dep)
  benchmarks += {'x265': {'deps': [x265_dep]}}
endif
if fftw_dep.found()
  benchmarks += {'sizes': {'deps': [fftw_dep]}}
endif
if build_plugin
  benchmarks += {'pipeline': {'deps': [dependency('glib-2.0'), dependency('threads')]}}
  benchmarks += {'coder': {'deps': [gst_deps, dependency('gstreamer-check-1.0', include_type: 'system')]}}
endif
if build_plugin and build_command
  benchmarks += {'reading': {'deps': [command_parts_dep]}}
endif
foreach name, more : benchmarks
  program = executable('bench-' + name, name + '.c', more.get('sources', []),
    c_args: ['-ftree-vectorize', more.get('args', [])],
    dependencies: [work_dep, more.get('deps', [])],
  )
  benchmark(name, program, env: test_env, depends: test_depends, timeout: 600, verbose: true)
endforeach

subdir('large')
subdir('choice')
subdir('entropy')

# arm/cycles.py builds this for aarch64. Here it is only kept compiling.
executable('arm-jobs', 'arm/jobs.c', dependencies: arklt_dep)
