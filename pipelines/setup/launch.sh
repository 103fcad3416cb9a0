# shellcheck shell=bash
# What the gst-launch scripts share: their arguments, their source and their sink.
#
# gst-launch joins its arguments and parses them again, so a file name with a quote or a '!' in it
# would become pipeline syntax. Files therefore reach it as open descriptors, never by name.
# shellcheck source=setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

media='' output='' port=5004 properties=() encoder=arklt-forward

# read_arguments OPTIONS ARGUMENT...: OPTIONS holds the letters that the script takes, of c, o and p.
# shellcheck disable=SC2034 # the scripts read `encoder`
read_arguments() {
  local options=$1
  shift
  while (($#)); do
    answer_help "$1"
    if [[ $1 == -c && $options == *c* ]]; then
      encoder=arklt-encode
    elif [[ $1 == -["$options"] ]]; then
      (($# > 1)) || usage_error "$1 needs a value"
      if [[ $1 == -o ]]; then output=$2; else port=$2; fi
      shift
    elif [[ ! -e $1 && $1 =~ ^[a-z][a-z-]*=[-+.,\<\>[:alnum:]]+$ ]]; then
      properties+=("$1")
    elif [[ ! -e $1 && $1 == -* ]]; then
      usage_error "there is no option $1"
    else
      [[ -z $media ]] || usage_error "'$1' is a second file, or a malformed PROPERTY=VALUE"
      media=$1
    fi
    shift
  done
  if [[ ! $port =~ ^[1-9][0-9]{0,4}$ ]] || ((port > 65535)); then
    usage_error "port '$port' is not from 1 to 65535"
  fi
  find_plugin
}

# An installed plugin serves when this checkout has not been built.
find_plugin() {
  if [[ -e $build/plugin/libgstarklt.so ]]; then
    install_packages run
    export GST_PLUGIN_PATH=$build/plugin${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
  elif ! gst-inspect-1.0 --exists arklt-forward 2>/dev/null; then
    install_packages run
    build_product
  fi
}

launch() {
  gst-launch-1.0 --no-fault --quiet "$@"
}

# Prints the caps of the first buffer from a source, or nothing if it has none. gst-launch 1.22 can
# hang after an early error, so it is stopped rather than waited for.
first_caps() {
  local log
  exec {log}< <(
    LC_ALL=C exec gst-launch-1.0 --no-fault --verbose "$@" ! fakesink name=probe num-buffers=1 2>&1
  )
  sed -n '/^ERROR/q; /probe.GstPad:sink: caps = /{s/.* caps = //p; q}' <&"$log"
  kill "$!" 2>/dev/null || true
}

# open_source KIND...: sets `source`, its `kind` (the first of video and audio that it has) and `caps`.
open_source() {
  if [[ -n $media ]]; then
    [[ -f $media && -r $media ]] || fail "cannot read the file '$media'"
    exec 3<"$media"
  fi
  for kind; do
    if [[ -n $media ]]; then
      source=(filesrc location=/dev/fd/3 ! decodebin ! "${kind}convert")
    elif [[ $kind == video ]]; then
      source=(videotestsrc pattern=zone-plate kx2=20 ky2=20 kt=2 num-buffers=90
        ! 'video/x-raw,format=I420,width=320,height=240')
    else
      source=(audiotestsrc wave=pink-noise num-buffers=100 ! 'audio/x-raw,format=S16LE')
    fi
    caps=$(first_caps "${source[@]}")
    [[ -z $caps ]] || return 0
  done
  fail "GStreamer finds no $1${2:+ or $2} in '$media'"
}

# A pipeline that fails before it writes leaves no file.
open_output() {
  [[ ! $output -ef $media ]] || fail "the output '$output' is the input"
  exec 4>"$output"
  opened=$output
  trap '[[ ! -f $opened || -s $opened ]] || rm -- "$opened"' EXIT
  echo "Writing $output"
}

# open_sink KIND NAME: sets `sink` to a window or the speakers, or without a display or with -o to a
# lossless file, by default NAME.mkv or NAME.wav.
# shellcheck disable=SC2034 # the scripts read `sink`
open_sink() {
  if [[ -z $output && -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]]; then
    if [[ $1 == audio ]]; then
      sink=(audioconvert ! audioresample ! autoaudiosink)
    elif [[ -n $media && $(gst-typefind-1.0 /dev/fd/3) == *' image/'* ]]; then
      sink=(videoconvert ! imagefreeze ! autovideosink)
    else
      sink=(videoconvert ! autovideosink)
    fi
  elif [[ $1 == audio ]]; then
    output=${output:-$2.wav}
    open_output
    sink=(audioconvert ! wavenc ! filesink location=/dev/fd/4)
  else
    output=${output:-$2.mkv}
    open_output
    sink=(videoconvert ! avenc_ffv1 ! matroskamux ! filesink location=/dev/fd/4)
  fi
}
