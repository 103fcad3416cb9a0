#!/usr/bin/env bash
# Usage: quantize.sh [-o OUT.mkv] [MEDIA] [PROPERTY=VALUE...]
# Shows the original on the left and the quantised picture on the right. The properties are those of
# arklt-quantize; the step is 32 unless you set it.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments o "$@"
open_source video
open_sink video quantize
[[ $caps =~ width=\(int\)([0-9]+) ]]
launch compositor name=both background=black sink_1::xpos="${BASH_REMATCH[1]}" ! "${sink[@]}" \
  "${source[@]}" ! tee name=original ! queue ! both.sink_0 \
  original. ! queue ! arklt-forward ! arklt-quantize step=32 "${properties[@]}" ! arklt-inverse \
  ! both.sink_1
