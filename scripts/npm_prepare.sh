#!/bin/sh
# What npm runs before it packs this folder, for `npm pack` or to install a git URL.
set -eu

# For `npm install -g` of a git URL, npm first runs `npm install` in a temporary clone. That inherits
# -g and leaves a link to the clone in the package's place, so the package would vanish with the clone.
# Put the empty folder back. npm then runs this script again, to pack the clone.
place=${npm_config_global_prefix-}/lib/node_modules/aq
case $PWD in
  */git-clone*)
    if [ -L "$place" ] && [ "$place" -ef . ]; then
      rm "$place"
      mkdir "$place"
      exit
    fi
    ;;
esac

# With the inherited -g, npx fails unless it already has Deno in its cache.
unset npm_config_global npm_config_location
npx -y deno@2.9.6 task build
AQ_CACHE=dist/cache dist/aq man dist/man
