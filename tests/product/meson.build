product_python = find_program('/usr/bin/python3', 'python3')
foreach name : ['packages', 'linkage', 'applications', 'scripts', 'manual']
  test(name, product_python,
    args: ['-B', files(name + '.py')],
    env: test_env,
    depends: [test_depends, example, library_example, libarklt.get_static_lib()],
    suite: 'product',
    timeout: 300,
  )
endforeach

if get_option('b_sanitize').contains('address') and cc.get_id() == 'gcc'
  runtime = run_command(cc.cmd_array(), '-print-file-name=libasan.so', check: true).stdout().strip()
  add_test_setup('sanitized',
    exe_wrapper: [find_program('sanitized.sh'), runtime],
    env: {'ARKLT_BUILD': meson.project_build_root()},
    is_default: true,
  )
endif
