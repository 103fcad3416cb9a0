#!/usr/bin/env bash
# Usage: sanitized.sh RUNTIME TEST [ARGUMENT...]
# Runs a test of an AddressSanitizer build. Programs that were built without it, such as gst-launch
# and Python, can load our plugin only with its RUNTIME preloaded. They leak by design, so leaks are
# sought only in the programs of this build.
set -euo pipefail
runtime=$1
shift

options=$(mktemp -d)
trap 'rm -r "$options"' EXIT
while read -r program; do
  echo detect_leaks=1 >"$options/$program"
done < <(find "$ARKLT_BUILD" -type f -executable -printf '%f\n')

# Mismatched allocators are a fault of C++, and so of other programs only.
foreign=detect_leaks=0:alloc_dealloc_mismatch=0
# A status of its own keeps a report apart from the failure that a test may expect.
export ASAN_OPTIONS="exitcode=99:$foreign:include_if_exists=$options/%b:${ASAN_OPTIONS:-}"
export UBSAN_OPTIONS="exitcode=99:halt_on_error=1:print_stacktrace=1:${UBSAN_OPTIONS:-}"
export G_SLICE=always-malloc
# The runtime looks for the C++ library's functions only as it starts.
LD_PRELOAD="$runtime libstdc++.so.6" "$@"
