#!/bin/sh
# aq, packed: this header, then the program's modules and the Deno runtime, each gzipped.
# The first run unpacks them into a cache folder. Later runs start no process before the exec.
aq_runtime=runtime-@RUNTIME_KEY@
aq_bundle=bundle-@BUNDLE_KEY@
aq_temporary=${TMPDIR:-/tmp}
case $aq_temporary in /*) ;; *) aq_temporary=$PWD/$aq_temporary ;; esac
case ${AQ_CACHE:+named}:${AQ_CACHE-} in
  named:/*) aq_preferred=$AQ_CACHE ;;
  named:*) aq_preferred=$PWD/$AQ_CACHE ;;
  *)
    case ${XDG_CACHE_HOME-}:${HOME-} in
      /*) aq_preferred=$XDG_CACHE_HOME/aq ;;
      *:/*) aq_preferred=$HOME/.cache/aq ;;
      *) aq_preferred= ;;
    esac
    ;;
esac

# Code is only run from a folder of the user's own. Anyone could have left a link in TMPDIR.
aq_is_own() {
  [ -d "$1" ] && [ -O "$1" ] && { [ "$1" = "$aq_preferred" ] || [ ! -L "$1" ]; }
}

# Replaces this shell with the program, if the folder $aq_cache holds it.
aq_start() {
  aq_is_own "$aq_cache" && [ -O "$aq_cache/$aq_runtime/aq" ] && [ -x "$aq_cache/$aq_runtime/aq" ] &&
    [ -O "$aq_cache/$aq_bundle/main.js" ] || return 0
  export @SAVED_VARIABLES@
  export HOME="$aq_cache/$aq_bundle" DENO_DIR="$aq_cache/$aq_bundle/deno"
  export DENO_DISABLE_NODE_SHIM=1 DENO_NO_PACKAGE_JSON=1 DENO_NO_UPDATE_CHECK=1
  unset DENO_COMPAT DENO_COVERAGE_DIR NODE_OPTIONS
  # Until the program takes the signal over, it would die of it.
  trap '' USR1
  exec "$aq_cache/$aq_runtime/aq" run --allow-all --quiet --no-config --no-lock --cached-only \
    @V8_FLAGS@ "$aq_cache/$aq_bundle/main.js" "$0" "$@"
}

aq_cache=$aq_preferred
aq_start "$@"
for aq_cache in "$aq_temporary"/aq-cache-*; do aq_start "$@"; done

# Writes the $2 gzipped bytes at offset $1 of the payload to the staged file $3.
aq_extract() {
  tail -c "+$((@HEADER_SIZE@ + $1 + 1))" <"$0" 2>/dev/null | head -c "$2" | gzip -dc >"$aq_stage/$3"
}

# Parts appear by renaming, so no run sees half of one. Where two runs race, both copies are alike.
aq_unpack() (
  PATH=${PATH:+$PATH:}/usr/bin:/bin
  umask 077
  mkdir -p "$aq_cache" || exit
  aq_is_own "$aq_cache" || { echo "it belongs to another user, or is a link" >&2; exit 1; }
  [ "$aq_cache" = "$aq_preferred" ] || chmod 700 "$aq_cache" || exit
  aq_stage=$(mktemp -d "$aq_cache/unpacking-XXXXXX") || exit
  trap 'rm -rf "$aq_stage"' EXIT
  trap 'exit 1' HUP INT TERM
  : >"$aq_stage/probe" && chmod 700 "$aq_stage/probe" || exit
  [ -x "$aq_stage/probe" ] || { echo "programs may not run from it" >&2; exit 1; }
  mkdir -p "$aq_cache/$aq_runtime" "$aq_cache/$aq_bundle" "$aq_stage/modules" || exit
  if [ ! -x "$aq_cache/$aq_runtime/aq" ]; then
    aq_extract @RUNTIME_RANGE@ aq && chmod 700 "$aq_stage/aq" || exit
    mv -f "$aq_stage/aq" "$aq_cache/$aq_runtime/" || exit
  fi
  @EXTRACT_MODULES@
  # main.js goes last, since it marks the bundle as whole.
  mv "$aq_stage/modules/main.js" "$aq_stage/" &&
    mv -f "$aq_stage"/modules/* "$aq_cache/$aq_bundle/" &&
    mv -f "$aq_stage/main.js" "$aq_cache/$aq_bundle/"
)

aq_user=$(PATH=${PATH:+$PATH:}/usr/bin:/bin && id -u)
for aq_cache in "$aq_preferred" "$aq_temporary/aq-cache-$aq_user"; do
  [ -n "$aq_cache" ] || continue
  aq_cause=$(aq_unpack 2>&1 </dev/null) && aq_start "$@"
done
# The last line of the last complaint names the cause.
printf '%s: cannot unpack into %s: %s; %s\n' "${0##*/}" "$aq_cache" "${aq_cause##*
}" "set AQ_CACHE to a folder of your own with 100 MB free, or copy aq again if it is damaged" >&2
exit 3
