#!/usr/bin/env bash
# Usage: roundtrip.sh [MEDIA]
# Installs missing packages, builds, and runs a picture, clip or audio file (a generated one by
# default) through arklt-forward and arklt-inverse. Prints the rho found and whether the result is
# identical.
# shellcheck source=setup/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/setup.sh"

answer_help "$@"
[[ ${1:-} != -- ]] || shift
(($# <= 1)) || usage_error "there are $# operands, and it takes one file"
build_product
exec "$build/pipelines/command/arklt" roundtrip -- "$@"
