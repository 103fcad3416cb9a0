#!/usr/bin/env bash
# Usage: audio.sh [-o OUT.wav] [MEDIA] [PROPERTY=VALUE...]
# Plays audio through the 1-D KLT of 4,096 samples and back, following its rho. The properties are
# those of arklt-forward, such as block-width=65536.
# shellcheck source=setup/launch.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/launch.sh"

read_arguments o "$@"
open_source audio
open_sink audio audio
launch "${source[@]}" ! arklt-forward block-width=4096 block-height=1 rho-mode=track \
  "${properties[@]}" ! arklt-inverse ! "${sink[@]}"
