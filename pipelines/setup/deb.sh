#!/usr/bin/env bash
# Usage: deb.sh [FOLDER]
# Builds arklt_VERSION_ARCHITECTURE.deb in FOLDER, by default the current one, and prints its path.
# It holds the library, its headers, the plugin and the command.
# shellcheck source=setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

answer_help "$@"
(($# <= 1)) || usage_error "there are $# operands, and it takes one folder"
[[ -d ${1:-.} && -w ${1:-.} ]] || fail "cannot write in the folder '${1:-.}'"
destination=$(realpath -- "${1:-.}")
command -v dpkg-deb >/dev/null || fail "a .deb can be built only on Debian or a system derived from it"
install_packages build deb

umask 022
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
build=$work/build
tree=$work/debian/arklt
libdir=lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
architecture=$(dpkg-architecture --query DEB_HOST_ARCH)

echo "Building the package" >&2
configure --prefix=/usr --libdir="$libdir" -Ddebug=false -Doptimization=2 -Dstrip=true \
  -Dcommand=enabled -Dtests=disabled
quietly meson install -C "$build" --destdir "$tree"
install -D -m 644 "$root/LICENSE" "$tree/usr/share/doc/arklt/copyright"
cp -r "$root/README.md" "$root/docs" "$tree/usr/share/doc/arklt/"
chmod -R u=rwX,go=rX "$tree/usr/share/doc"
gzip -9n "$tree"/usr/share/man/man1/*.1
version=$(sed -n 's/^Version: //p' "$tree/usr/$libdir/pkgconfig/arklt.pc")

cd "$work"
mkdir "$tree/DEBIAN"
echo "libarklt ${version%%.*} arklt (>= $version)" >"$tree/DEBIAN/shlibs"
echo 'activate-noawait ldconfig' >"$tree/DEBIAN/triggers"
printf 'Source: arklt\n\nPackage: arklt\nArchitecture: any\n' >debian/control
libraries=$(dpkg-shlibdeps -O -xarklt "$tree/usr/bin/arklt" "$tree/usr/$libdir/libarklt.so.$version" \
  "$tree/usr/$libdir/gstreamer-1.0/libgstarklt.so")
cat >"$tree/DEBIAN/control" <<CONTROL
Package: arklt
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-arklt} <${DEBEMAIL:-arklt@localhost}>
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${libraries#shlibs:Depends=}$(packages_in run | xargs printf ', %s')
Suggests: libavutil-dev, pkgconf
Section: video
Priority: optional
Description: exact Karhunen-Loeve transform of an AR(1) source
 A C library, GStreamer elements for video and audio, and a command that
 designs transforms and compares them with the DCT.
CONTROL
(cd "$tree" && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)
package=$destination/arklt_${version}_$architecture.deb
quietly dpkg-deb --root-owner-group --build "$tree" "$package"
printf '%s\n' "$package"
