executable('levels', 'levels.c', dependencies: arklt_dep)
