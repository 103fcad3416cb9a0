#!/usr/bin/env bash
# Usage: tests/packet/fuzz.sh [SECONDS]
# Builds the packet reader's libFuzzer target with clang in build-fuzz/, and runs it for ten minutes
# or SECONDS. New inputs go to build-fuzz/corpus/, and one that fails to build-fuzz/crash-*.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$here/../..
build=$root/build-fuzz
sanitize=("-fsanitize=address,undefined,float-cast-overflow" -fno-sanitize-recover=all)

# Only the reader guides the fuzzer. Optimised, the sanitized kernels take minutes to compile.
[[ -f $build/build.ninja ]] ||
  CC=clang meson setup "$build" "$root" -Dplugin=disabled -Dtests=disabled -Doptimization=0 \
    -Db_lundef=false -Dc_args="${sanitize[*]}" -Dc_link_args="${sanitize[*]}"
ninja -C "$build" -j "${JOBS:-$(nproc)}" lib/libarklt.a
clang -O2 -c "$here/seal.c" -o "$build/seal.o"
clang -O1 -g -fsanitize=fuzzer "${sanitize[@]}" -I"$root/lib/include" -I"$root/lib" "$here/fuzz.c" \
  "$root"/lib/packet/*.c "$build/seal.o" "$build/lib/libarklt.a" -lavutil -lm -o "$build/fuzz"
mkdir -p "$build/corpus"
exec "$build/fuzz" -max_total_time="${1:-600}" -max_len=8192 -use_value_profile=1 -timeout=20 \
  -print_final_stats=1 -artifact_prefix="$build/" "$build/corpus" "$here/corpus" "$here/fixtures"
