#!/usr/bin/env bash
# Usage: send.sh [-c] [-p PORT] [MEDIA] [PROPERTY=VALUE...]
# Sends the coefficients of a clip, in real time, to receive.sh, which must be waiting on that TCP
# port of 127.0.0.1, 5004 by default. The properties are those of arklt-forward. With -c it
# compresses with arklt-encode, and the properties are those of that element, such as bitrate=2000.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments cp "$@"
open_source video
launch "${source[@]}" ! "$encoder" "${properties[@]}" ! tcpclientsink host=127.0.0.1 port="$port"
