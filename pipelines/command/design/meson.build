command_sources += files('accuracy.c', 'design.c', 'print.c', 'request.c', 'sheet.c', 'source.c')
