#!/usr/bin/env bash
# Usage: view.sh [-o OUT.mkv] [MEDIA] [PROPERTY=VALUE...]
# Shows the coefficients of a picture, video or audio file. The properties are those of arklt-view.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments o "$@"
open_source video audio
open_sink video view
launch "${source[@]}" ! arklt-forward ! arklt-view "${properties[@]}" ! "${sink[@]}"
