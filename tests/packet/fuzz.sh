#!/usr/bin/env bash
# Usage: tests/packet/fuzz.sh [SECONDS]
# Builds the packet reader's libFuzzer target with clang in build-fuzz/, and runs it for ten minutes
# or SECONDS. New inputs go to build-fuzz/corpus/, and one that fails to build-fuzz/crash-*.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$here/../..
build=$root/build-fuzz
checks=address,undefined,float-cast-overflow

[[ -f $build/build.ninja ]] ||
  CC=clang meson setup "$build" "$root" -Dplugin=disabled -Dtests=disabled -Doptimization=1 \
    -Db_lundef=false -Dc_args="-fsanitize=fuzzer-no-link,$checks -fno-sanitize-recover=all" \
    -Dc_link_args="-fsanitize=$checks"
ninja -C "$build" lib/libarklt.a
clang -O2 -c "$here/seal.c" -o "$build/seal.o"
clang -O1 -g -fsanitize="fuzzer,$checks" -I"$root/lib/include" "$here/fuzz.c" "$build/seal.o" \
  "$build/lib/libarklt.a" -lavutil -lm -o "$build/fuzz"
mkdir -p "$build/corpus"
exec "$build/fuzz" -max_total_time="${1:-600}" -max_len=8192 -use_value_profile=1 -timeout=20 \
  -print_final_stats=1 -artifact_prefix="$build/" "$build/corpus" "$here/corpus" "$here/fixtures"
