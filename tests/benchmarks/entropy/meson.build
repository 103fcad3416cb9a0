benchmark('entropy',
  executable('bench-entropy', 'entropy.c', 'adaptive.c', 'huffman.c',
    include_directories: '..',
    dependencies: [arklt_private_dep, work_dep],
  ),
  env: test_env, timeout: 600, verbose: true,
)
