/* A test program is support/main.c and one file that defines this function. */
#pragma once

#include <check.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* Adds the program's tests. Returns NULL, or why they must all be skipped. */
const char *add_tests(TCase *tests);
