#!/usr/bin/env bash
# Usage: send.sh [-p PORT] [MEDIA] [PROPERTY=VALUE...]
# Sends the coefficients of a clip, in real time, to receive.sh, which must be waiting on that TCP
# port of 127.0.0.1, 5004 by default. The properties are those of arklt-forward.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments p "$@"
open_source video
launch "${source[@]}" ! arklt-forward "${properties[@]}" ! tcpclientsink host=127.0.0.1 port="$port"
