project('arklt', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  cc.get_supported_arguments('-Wmissing-prototypes', '-Wstrict-prototypes', '-Wshadow', '-Wvla'),
  '-D_XOPEN_SOURCE=700',
  '-DARKLT_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)

subdir('lib')

# As system headers, so that compilers and linters report on our code and not on GLib's macros.
gst_dep = dependency('gstreamer-1.0',
  version: '>= 1.22',
  required: get_option('plugin'),
  include_type: 'system',
)
build_plugin = gst_dep.found()
if build_plugin
  gst_deps = [gst_dep]
  foreach part : ['base', 'video', 'audio']
    gst_deps += dependency('gstreamer-@0@-1.0'.format(part), include_type: 'system')
  endforeach
  # Every program that links GLib needs this under LeakSanitizer.
  leak_check_sources = get_option('b_sanitize').contains('address') ? files('tests/support/quarks.c') : []
  subdir('plugin')
  subdir('pipelines')
endif

check_dep = dependency('check', required: get_option('tests').disable_auto_if(meson.is_subproject()))
if check_dep.found()
  subdir('tests')
endif
