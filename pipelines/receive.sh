#!/usr/bin/env bash
# Usage: receive.sh [-o OUT.mkv] [-p PORT] [PROPERTY=VALUE...]
# Waits for send.sh on a TCP port of 127.0.0.1, 5004 by default, and shows the video that it sends.
# The properties are those of arklt-inverse.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments op "$@"
[[ -z $media ]] || usage_error "it takes no file, and '$media' is no PROPERTY=VALUE"
open_sink video receive
echo "Waiting on port $port"
launch tcpserversrc host=127.0.0.1 port="$port" ! arklt-parse ! arklt-inverse "${properties[@]}" \
  ! "${sink[@]}"
