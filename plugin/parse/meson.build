plugin_sources += files('collector.c', 'parse.c', 'scan.c', 'timeline.c', 'typefind.c')
