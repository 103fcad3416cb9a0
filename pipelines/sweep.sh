#!/usr/bin/env bash
# Usage: sweep.sh [-o OUT.mkv] [MEDIA] [PROPERTY=VALUE...]
# Sweeps rho from 1 to -1 and back every three seconds, keeping six modes of each block, and prints
# each rho. The properties are those of arklt-quantize. gst-launch cannot bind a controller, so
# applications/sweep.py runs the pipeline.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments o "$@"
install_packages python
open_source video
open_sink video sweep
"$root/pipelines/applications/sweep.py" "${source[@]}" ! arklt-forward name=swept \
  ! arklt-quantize step=0 keep=6 "${properties[@]}" ! arklt-inverse ! "${sink[@]}"
