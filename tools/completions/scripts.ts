/**
 * Each shell's script hands the words up to the cursor to `aq completions --words`, which answers
 * with lines of a word, a tab and its help. With no answer, the shell completes a file name. No space
 * follows an attribute, since a comma or a value may.
 */
import { TOOLS } from "../registry.ts";

const NAMES = ["aq", ...TOOLS.map(({ name }) => name)].join(" ");

const BASH = `_aq() {
  local line=\${COMP_LINE:0:COMP_POINT} words word help
  # COMP_WORDS is also split at = and :, and bash replaces only the part after those, which is $2.
  IFS=$' \\t\\n' read -rd '' -a words <<< "$line" || true
  [[ $line == *[[:space:]] ]] && words+=("")
  local current=\${words[\${#words[@]} - 1]}
  local kept=\${current%"$2"}
  COMPREPLY=()
  while IFS=$'\\t' read -r word help; do
    COMPREPLY+=("\${word#"$kept"}")
  done < <(command aq completions --words "$1" "\${words[@]:1}" 2> /dev/null)
  if [[ $current == -*,* ]]; then compopt -o nospace 2> /dev/null; fi
  return 0
}
complete -o default -o bashdefault -F _aq ${NAMES}`;

const ZSH = `#compdef ${NAMES}
_aq() {
  local line kept=\${(M)PREFIX##-*,}
  local -a found suffix
  for line in \${(f)"$(command aq completions --words "\${(@)words[1,CURRENT-1]}" "$PREFIX" 2> /dev/null)"}; do
    line=\${\${line#"$kept"}//\\\\/\\\\\\\\}
    found+=("\${line/$'\\t'/:}")
  done
  if (( ! $#found )); then
    compset -P '-*='
    _files
    return
  fi
  compset -P '-*,' && suffix=(-S '')
  _describe word found "\${suffix[@]}"
}
if [[ $funcstack[1] == _aq ]]; then _aq "$@"; else compdef _aq ${NAMES}; fi`;

const FISH = `function __aq_complete
    set -l current (commandline --current-token --cut-at-cursor)
    set -l words (commandline --current-process --tokenize --cut-at-cursor) "$current"
    set -g __aq_found (command aq completions --words $words 2> /dev/null)
    set -q __aq_found[1]
end
for name in ${NAMES}
    complete --command $name --erase
    complete --command $name --condition __aq_complete --no-files --arguments '$__aq_found'
end`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map([
  ["bash", BASH],
  ["zsh", ZSH],
  ["fish", FISH],
]);
