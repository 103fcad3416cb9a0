command_sources += files(
  'coding/coder.c',
  'coding/dst7.c',
  'coding/experiment.c',
  'coding/result.c',
  'coding/stream.c',
  'coding/transform.c',
  'compare.c',
  'failure.c',
  'media/clip.c',
  'media/container.c',
  'media/decodebin.c',
  'media/decoder.c',
  'media/frame.c',
  'media/input.c',
  'media/layout.c',
  'media/media.c',
  'media/netpbm.c',
  'media/png16.c',
  'media/y4m.c',
  'output/json.c',
  'output/table.c',
  'roundtrip/chain.c',
  'roundtrip/lane.c',
  'roundtrip/match.c',
  'roundtrip/plugin.c',
  'roundtrip/roundtrip.c',
)

plplot_dep = dependency('plplot', required: false, include_type: 'system')
command_sources += files(plplot_dep.found() ? 'output/plot.c' : 'output/plot_absent.c')

# The way from the executable to the plugin: up to the folder that they share, and down again.
fs = import('fs')
install_folder = get_option('prefix') / get_option('bindir')
compare_args = ['-DINSTALL_FOLDER="@0@"'.format(install_folder)]
foreach name, ends : {
  'BUILD': [fs.parent(meson.current_build_dir()), plugin_build_dir],
  'INSTALL': [install_folder, get_option('prefix') / plugin_install_dir],
}
  from = ends[0].strip('/').split('/')
  to = ends[1].strip('/').split('/')
  shared = 0
  foreach level : range(from.length())
    if shared == level and from[level] == to.get(level, '')
      shared += 1
    endif
  endforeach
  way = ''
  foreach level : range(shared, from.length())
    way = way / '..'
  endforeach
  foreach level : range(shared, to.length())
    way = way / to[level]
  endforeach
  compare_args += '-DPLUGIN_FROM_@0@="@1@"'.format(name, way / fs.name(plugin.full_path()))
endforeach

command_deps += [
  declare_dependency(compile_args: compare_args),
  dependency('libpng', include_type: 'system'),
  plplot_dep,
]
