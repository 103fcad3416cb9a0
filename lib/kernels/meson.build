# Each kernel source is compiled once for each instruction set, and each template once for each set
# and precision. table.c chooses the set at run time. The narrow ones are not compiled for AVX-512,
# whose table takes them from AVX2.
kernel_sources = []
kernel_templates = []
narrow_sources = []
narrow_templates = []
subdir('block')
subdir('multipole')
subdir('analysis')
subdir('coder')

kernel_sets = {'c': []}
if host_machine.cpu_family() == 'x86_64'
  kernel_sets += {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mfma', '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl'],
  }
endif

kernel_objects = []
foreach set, flags : kernel_sets
  flags += ['-ftree-vectorize', '-ffp-contract=fast', '-fno-math-errno', '-DARKLT_SET_' + set.to_upper()]
  foreach real : ['', 'float', 'double']
    sources = real == '' ? kernel_sources : kernel_templates
    if set != 'avx512'
      sources += real == '' ? narrow_sources : narrow_templates
    endif
    kernel_objects += static_library('kernels-' + set + real, sources,
      c_args: flags + (real == '' ? [] : ['-DARKLT_REAL_' + real.to_upper()]),
      include_directories: private_include,
      gnu_symbol_visibility: 'hidden',
      pic: true,
    ).extract_all_objects(recursive: false)
  endforeach
endforeach

lib_sources += files('table.c')
