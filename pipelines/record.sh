#!/usr/bin/env bash
# Usage: record.sh [-c] [-o OUT.mkv|OUT.wav] [MEDIA] [PROPERTY=VALUE...]
# Records the coefficients of a picture, video or audio file as record.arklt, or as OUT.arklt, then
# plays that file. The properties are those of arklt-forward. With -c it compresses with
# arklt-encode, and the properties are those of that element, such as step=12 or bitrate=2000.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments co "$@"
open_source video audio
name=${output:-record}
[[ ${name##*/} != *.* ]] || name=${name%.*}
[[ $name.arklt != "$output" ]] || usage_error "-o names the played copy, not the .arklt file"
output=$name.arklt open_output
launch "${source[@]}" ! "$encoder" "${properties[@]}" ! filesink location=/dev/fd/4

exec 5<"$name.arklt"
open_sink "$kind" record
launch filesrc location=/dev/fd/5 ! arklt-parse ! arklt-inverse ! "${sink[@]}"
