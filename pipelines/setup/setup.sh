# shellcheck shell=bash
# Installs what is missing from packages.txt and builds. Sourced by the scripts that users run.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${ARKLT_BUILD:-$root/build}

fail() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

# Prints the comment that opens the running script.
print_usage() {
  sed -n '1d; /^# shellcheck/q; /^#/!q; s/^# \{0,1\}//p' "$0"
}

answer_help() {
  if [[ ${1:-} == -h || ${1:-} == --help ]]; then
    print_usage
    exit 0
  fi
}

usage_error() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  print_usage >&2
  exit 2
}

# packages_in GROUP...
packages_in() {
  awk -v groups=" $* " 'NF && index(groups, " " $1 " ") { for (i = 2; i <= NF; i++) if (!seen[$i]++) print $i }' \
    "$root/pipelines/setup/packages.txt"
}

as_root() {
  if [[ $(id -u) == 0 ]]; then
    "$@"
  else
    sudo "$@"
  fi
}

apt_install() {
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# install_packages GROUP...
install_packages() {
  local package missing=()
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    [[ -e $build/build.ninja ]] ||
      echo "This system has no apt-get. arklt needs its equivalents of these Debian packages:" \
        "$(packages_in "$@" | xargs)" >&2
    return 0
  fi
  for package in $(packages_in "$@"); do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  [[ $(id -u) == 0 ]] || command -v sudo >/dev/null ||
    fail "there is no sudo; run this as root, then try again: apt-get install ${missing[*]}"
  echo "Installing missing packages: ${missing[*]}" >&2
  # Absent or old package lists show only when a download fails. One dead source need not stop us.
  if ! apt_install --download-only "${missing[@]}" >/dev/null 2>&1; then
    as_root apt-get update -qq >&2 || true
  fi
  apt_install "${missing[@]}" >&2 || fail "cannot install ${missing[*]}"
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) && return 0
  printf '%s\n' "$output" >&2
  fail "this failed: $*"
}

# configure [MESON OPTION...]
configure() {
  command -v meson >/dev/null || fail "cannot build without meson"
  [[ ! -e $build/build.ninja ]] || set -- --reconfigure "$@"
  quietly meson setup "$@" "$build" "$root"
}

# Builds the plugin and the command, and lets GStreamer find the plugin.
build_product() {
  install_packages build
  if [[ ! -e $build/build.ninja ]]; then
    echo "Building in $build" >&2
    configure -Dcommand=enabled
  fi
  quietly ninja -C "$build" plugin/libgstarklt.so pipelines/command/arklt
  export GST_PLUGIN_PATH=$build/plugin${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
}
