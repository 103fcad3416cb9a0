# A user's project that takes the library as a subproject.
project('parent', 'c')
arklt = dependency('arklt', fallback: 'arklt', default_options: ['plugin=disabled'])
executable('client', 'client.c', dependencies: arklt)
