plugin_sources = files('plugin.c')
foreach folder : ['stream', 'transform', 'parse', 'quantize', 'view']
  subdir(folder)
endforeach

plugin_install_dir = get_option('libdir') / 'gstreamer-1.0'
plugin_build_dir = meson.current_build_dir()
plugin = shared_module('gstarklt', plugin_sources,
  dependencies: [arklt_dep, gst_deps, m_dep],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugin_install_dir,
  install_rpath: '$ORIGIN/..',
)
meson.add_devenv({'GST_PLUGIN_PATH': plugin_build_dir}, method: 'prepend')
