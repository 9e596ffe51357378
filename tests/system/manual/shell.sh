# Stands before a page's shell blocks. MODE is "run" or "resolve", and PLACE is the block's.
set -eu
trap 'status=$?; [ $status = 0 ] || echo "in the block at $PLACE" >&2' EXIT

# Leaves a command for commands_test.ts to check: a line of its place, folder and words.
note() {
  (IFS=$'\t' && echo "$PLACE$IFS$PWD$IFS$*") >>"$NOTES"
}

roughlight() {
  case "$MODE $1" in
    "run run") "${COMMAND[@]}" "$@" --jobs 1 --set draw=none ;;
    "resolve run") "${COMMAND[@]}" "$@" --dry-run ;;
    run\ * | *\ init | *\ inspect | *\ status | *\ explain | *\ graph) "${COMMAND[@]}" "$@" ;;
    *) note roughlight "$@" ;;
  esac || exit
}

make() { command make --dry-run -C "$ROOT" "$@"; }
deno() { note deno "$@"; }
# Installing needs the registry. tests/system/install_test.ts does it.
npm() { :; }

# What PBS gives a job.
PBS_O_WORKDIR=$PWD PBS_ARRAY_INDEX=1 NCPUS=1
