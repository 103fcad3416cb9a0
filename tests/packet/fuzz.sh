#!/usr/bin/env bash
# Usage: tests/packet/fuzz.sh [SECONDS] [packet|codec]
# Builds a libFuzzer target with clang in build-fuzz/, and runs it for ten minutes or SECONDS: the
# reader of float packets, or with `codec` the decoder of coded ones, behind their CRCs. New inputs
# go to build-fuzz/TARGET-corpus/, and one that fails to build-fuzz/crash-*. ARKLT_CPU applies.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$here/../..
build=$root/build-fuzz
target=${2:-packet}
case $target in
  packet) sources=("$root"/lib/packet/*.c) seeds=("$here"/{corpus,fixtures}) ;;
  codec)
    sources=("$root"/lib/{packet,entropy,codec}/*.c "$root"/tests/{codec/clips,support/random}.c)
    seeds=("$root/tests/codec/corpus")
    ;;
  *) echo "fuzz.sh: there is no target '$target'" >&2 && exit 2 ;;
esac
sanitize=("-fsanitize=address,undefined,float-cast-overflow" -fno-sanitize-recover=all)

# Only those sources guide the fuzzer. Optimised, the sanitized kernels take minutes to compile.
[[ -f $build/build.ninja ]] ||
  CC=clang meson setup "$build" "$root" -Dplugin=disabled -Dtests=disabled -Doptimization=0 \
    -Db_lundef=false -Dc_args="${sanitize[*]}" -Dc_link_args="${sanitize[*]}"
ninja -C "$build" -j "${JOBS:-$(nproc)}" lib/libarklt.a
clang -O2 -c "$here/seal.c" -o "$build/seal.o"
clang -O2 "${sanitize[@]}" -D_XOPEN_SOURCE=700 -I"$root"/{lib/include,lib} \
  -c "$root/lib/design/factors.c" -o "$build/factors.o"
clang -O1 -g -fsanitize=fuzzer "${sanitize[@]}" -I"$root"/{lib/include,lib,tests} \
  "$root/tests/$target/fuzz.c" "${sources[@]}" "$build"/{seal,factors}.o "$build/lib/libarklt.a" \
  -lavutil -lm -o "$build/$target"
mkdir -p "$build/$target-corpus"
exec "$build/$target" -max_total_time="${1:-600}" -max_len=8192 -use_value_profile=1 -timeout=20 \
  -print_final_stats=1 -artifact_prefix="$build/" "$build/$target-corpus" "${seeds[@]}"
