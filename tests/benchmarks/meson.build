subdir('large')
subdir('choice')
