// Each script asks "tidings complete", so it never goes out of date. Status 3 means that a file's name goes here.

export const WANTS_FILE = 3;

const bash = `_tidings() {
  local found line=\${COMP_LINE:0:COMP_POINT}
  COMPREPLY=()
  found=$(command tidings complete --bash-tail="$2" -- "$line" 2>/dev/null)
  if [ $? = ${WANTS_FILE} ]; then
    compopt -o default 2>/dev/null
  elif [ -n "$found" ]; then
    while IFS= read -r line; do COMPREPLY+=("$line"); done <<<"$found"
  fi
}
complete -F _tidings tidings
`;

const zsh = `#compdef tidings
_tidings() {
  local found
  local -a candidates
  found=$(command tidings complete -- "\${words[1,CURRENT-1]} $QIPREFIX$PREFIX" 2>/dev/null)
  if (( $? == ${WANTS_FILE} )); then
    compset -P '--*='
    _files
  else
    candidates=(\${(f)\${\${found//\\\\/\\\\\\\\}//:/\\\\:}})
    candidates=("\${(@)candidates/$'\\t'/:}")
    _describe tidings candidates
  fi
}
if [[ $funcstack[1] == _tidings ]]; then _tidings "$@"; else compdef _tidings tidings; fi
`;

const fish = `function __tidings_complete
    set -l line (commandline --current-process --cut-at-cursor | string collect)
    command tidings complete -- "$line" 2>/dev/null
    if test $status = ${WANTS_FILE}
        __fish_complete_path (commandline --current-token)
    end
end
complete --command tidings --no-files --arguments '(__tidings_complete)'
`;

export const SCRIPTS = { bash, zsh, fish };
