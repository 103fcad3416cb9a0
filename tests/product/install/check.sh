#!/usr/bin/env bash
# Usage: check.sh [WAY...]
# Installs the last commit in each way, or the given ones, and uses it with the sources deleted:
#   git tarball library subproject deb
# `deb` installs the package on this system and removes it again.
# shellcheck source=../../../pipelines/setup/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../pipelines/setup/setup.sh"

answer_help "$@"
here=$root/tests/product/install
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Runs a command with no variables but the NAME=VALUE arguments before it, a path and a home.
bare() {
  env -i PATH=/usr/bin:/bin HOME="$work/home" "$@"
}

clone() {
  git -c advice.detachedHead=false clone --quiet "file://$root" "$1"
}

# install_source MESON OPTION...: installs the folder `source` and deletes it.
install_source() {
  quietly meson setup -Dwerror=true -Dtests=disabled -Ddebug=false "$@" source/build source
  quietly meson install -C source/build
  rm -rf source
}

# check_library [NAME=VALUE...]. pkg-config escapes spaces with backslashes, which xargs reads.
check_library() {
  local language compile
  for language in c c++; do
    compile=("${language/%c/cc}" -Wall -Wextra -Werror -x "$language" "$here/client.c" -o client)
    bare "$@" pkg-config --cflags --libs arklt | xargs "${compile[@]}"
    [[ $(readelf -d client) == *libarklt.so.* ]] || fail "the client does not use the shared library"
    bare "$@" ./client
    bare "$@" pkg-config --static --cflags --libs arklt | xargs "${compile[@]}" -static
    bare ./client
  done
}

# check_plugin [NAME=VALUE...] [COMMAND...]: what comes before the GStreamer tools.
check_plugin() {
  local element listing
  listing=$(bare "$@" gst-inspect-1.0 arklt)
  for element in encode forward inverse parse quantize view; do
    [[ $listing == *"arklt-$element:"* ]] || fail "gst-inspect-1.0 does not list arklt-$element"
  done
  bare "$@" timeout 60 gst-launch-1.0 --no-fault --quiet videotestsrc pattern=snow num-buffers=3 \
    ! video/x-raw,format=I420 ! tee name=in ! queue ! filesink location=in.yuv \
    in. ! queue ! arklt-forward ! arklt-inverse ! filesink location=out.yuv
  [[ -s in.yuv ]] || fail "the pipeline wrote nothing"
  cmp in.yuv out.yuv
  rm in.yuv out.yuv
}

# check_command PREFIX
check_command() {
  bare "$1/bin/arklt" roundtrip
  compgen -G "$1/share/man/man1/arklt.1*" >/dev/null || fail "there is no man page in $1"
}

# check_prefix PREFIX LIBDIR
check_prefix() {
  check_plugin GST_PLUGIN_PATH="$1/$2/gstreamer-1.0"
  check_command "$1"
  check_library PKG_CONFIG_PATH="$1/$2/pkgconfig" LD_LIBRARY_PATH="$1/$2"
}

way_git() {
  clone source
  quietly meson setup -Dwerror=true -Dtests=disabled -Doptimization=0 --prefix "$work/git" \
    --libdir lib/deep/down source/build source
  quietly meson compile -C source/build
  check_plugin meson devenv -C source/build -w "$work"
  bare meson devenv -C source/build arklt --version
  quietly meson install -C source/build
  rm -rf source
  check_prefix "$work/git" lib/deep/down
}

way_tarball() {
  clone checkout
  quietly meson setup -Dtests=disabled checkout/build checkout
  quietly meson dist -C checkout/build --no-tests
  mkdir source
  tar -xf checkout/build/meson-dist/arklt-*.tar.xz -C source --strip-components 1
  rm -rf checkout
  install_source --buildtype release --prefix "$work/two words" --libdir lib64
  check_prefix "$work/two words" lib64
}

# Here pkg-config knows only libavutil, as on a machine without GStreamer.
way_library() {
  clone source
  mkdir only-libavutil
  cp "$(pkg-config --variable pcfiledir libavutil)/libavutil.pc" only-libavutil
  PKG_CONFIG_LIBDIR=$work/only-libavutil install_source -Dplugin=disabled -Doptimization=0 \
    --prefix "$work/library" --libdir lib
  [[ ! -e library/bin && ! -e library/lib/gstreamer-1.0 ]] || fail "more than the library was installed"
  [[ $(readelf -d library/lib/libarklt.so) != *lib@(glib|gst)* ]] || fail "the library needs GLib"
  check_library PKG_CONFIG_PATH="$work/library/lib/pkgconfig" LD_LIBRARY_PATH="$work/library/lib"
}

way_subproject() {
  cp -r "$here/parent" .
  cp "$here/client.c" parent
  clone parent/subprojects/arklt
  quietly meson setup --force-fallback-for arklt -Ddebug=false parent/build parent
  quietly meson compile -C parent/build
  bare parent/build/client
}

way_deb() {
  local package
  ! dpkg-query --status arklt >/dev/null 2>&1 || fail "remove the package arklt before this check"
  clone source
  package=$(source/pipelines/setup/deb.sh)
  rm -rf source
  [[ $(dpkg-deb --field "$package" Depends) == *libavutil*libgstreamer1.0-0*gstreamer1.0-tools* ]] ||
    fail "the package lacks a dependency"
  trap 'as_root dpkg --purge arklt >/dev/null; rm -rf "$work"' EXIT
  chmod a+rx "$work"
  quietly apt_install "$package"
  check_plugin
  check_command /usr
  check_library
  as_root dpkg --purge arklt >/dev/null
  trap 'rm -rf "$work"' EXIT
}

(($#)) || set -- git tarball library subproject deb
for way; do
  declare -F "way_$way" >/dev/null || usage_error "there is no way '$way'"
  echo "-- $way"
  "way_$way"
done
