#!/usr/bin/env bash
# Usage: interface.sh [--add]
# Fails if a symbol, type, constant, element, property or enum value of interface.txt has gone or
# changed, or if a new one is not listed. --add lists the new ones.
# shellcheck source=../../pipelines/setup/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../pipelines/setup/setup.sh"

answer_help "$@"
[[ -z $* || $* == --add ]] || usage_error "there is no option $*"
command -v clang >/dev/null || fail "clang reads the headers, and it is not installed"
install_packages run
build_product
python3 -B "$root/tests/product/interface.py" "$build/lib/libarklt.so" "$@"
