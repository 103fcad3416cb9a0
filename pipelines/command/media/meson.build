media_sources = files(
  'avframe.c',
  'container.c',
  'demuxer.c', 'extent.c',
  'frame.c',
  'gstreamer.c',
  'input.c',
  'log.c',
  'mapping.c',
  'media.c',
  'packets.c',
  'netpbm.c',
  'palette.c',
  'pictures.c',
  'predictor.c',
  'raw.c',
  'track.c',
)

# The way from the executable to the plugin: up to the folder that they share, and down again.
fs = import('fs')
install_folder = get_option('prefix') / get_option('bindir')
media_args = ['-DINSTALL_FOLDER="@0@"'.format(install_folder)]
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
  media_args += '-DPLUGIN_FROM_@0@="@1@"'.format(name, way / fs.name(plugin.full_path()))
endforeach

