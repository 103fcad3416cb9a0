# Check comes first: GStreamer's harness library exports its own copy under the same names.
rig_deps = [support_dep, arklt_dep, gst_deps, dependency('gstreamer-check-1.0'),
            dependency('gstreamer-controller-1.0')]
rig = static_library('rig', 'rig.c', 'signals.c', 'recording.c', dependencies: rig_deps)

element_tests = ['audio', 'coefficients', 'crop', 'encode', 'inverse', 'media', 'pipelines',
                 'properties', 'rho', 'seeded', 'streams', 'threads', 'video']
# A sanitizer brings a heap of its own.
if get_option('b_sanitize') == 'none' and cc.has_function('mallinfo2')
  element_tests += 'memory'
endif

element_env = test_env + {'G_SLICE': 'always-malloc'}
sanitizer_sources = leak_check_sources
if get_option('b_sanitize') == 'thread'
  # Only an instrumented program can load the plugin, so the test scans it itself.
  element_env += {
    'GST_REGISTRY_FORK': 'no',
    'GST_PLUGIN_SYSTEM_PATH': '',
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  }
  sanitizer_sources += files('locks.c')
endif

foreach name : element_tests
  program = executable(name, name + '.c', suite_main, sanitizer_sources,
    link_with: rig,
    dependencies: rig_deps,
    export_dynamic: get_option('b_sanitize') == 'thread',
  )
  test('plugin-transform-' + name, program,
    env: element_env,
    depends: test_depends,
    suite: name == 'threads' ? ['plugin', 'threads'] : 'plugin',
    timeout: 300,
  )
endforeach

plugin_scripts += files('bitrate.py', 'recorders.py')
