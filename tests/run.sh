#!/usr/bin/env bash
# Usage: tests/run.sh [MESON TEST OPTION...]
# Installs missing packages, builds and runs every test, or those that the options choose, such as
# --suite plugin. Tests of real media run when ARKLT_TEST_MEDIA names a folder of it.
# shellcheck source=../pipelines/setup/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../pipelines/setup/setup.sh"

answer_help "$@"
if [[ -n ${ARKLT_TEST_MEDIA:-} ]]; then
  [[ -d $ARKLT_TEST_MEDIA ]] || fail "ARKLT_TEST_MEDIA is '$ARKLT_TEST_MEDIA', which is no folder"
  ARKLT_TEST_MEDIA=$(cd "$ARKLT_TEST_MEDIA" && pwd)
fi
install_packages build run python test
configure -Dtests=enabled -Dcommand=enabled
echo "Building in $build"
quietly ninja -C "$build"

log=$build/meson-logs/run.json
rm -f "$log" "$build"/meson-logs/run-*.json
status=0
meson test -C "$build" --no-rebuild --print-errorlogs --logbase run "$@" || status=$?
# Meson adds the name of a test set-up to that of the log.
for named in "$build"/meson-logs/run-*.json; do
  [[ ! -e $named ]] || mv "$named" "$log"
done
[[ -s $log ]] || fail "no test ran"

count() {
  grep -cE "\"result\": \"($1)\"" "$log" || true
}
passed=$(count 'OK|EXPECTEDFAIL')
skipped=$(count SKIP)
echo "$passed passed, $(($(count '[A-Z]+') - passed - skipped)) failed, $skipped skipped"
exit "$status"
