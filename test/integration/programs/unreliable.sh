#!/bin/sh
# Stands before the linkwire command in the Dask test: it notes each call, and spoils some.
# Usage: unreliable.sh STATE-FOLDER NODE CLI ARGUMENTS…

state=$1
shift
for file; do :; done
echo "$3 $file" >>"$state/calls"

if [ -e "$state/stall" ] && [ "$file" = "$(cat "$state/stall")" ]; then
  rm "$state/stall"
  printf '{"half":'
  # The parent is the worker, which the test now ends.
  echo "$PPID $$" >"$state/stalled"
  exec sleep 600
fi
if [ -e "$state/hang" ] && [ "$file" = "$(cat "$state/hang")" ]; then
  rm "$state/hang"
  "$@" | head -c 50000
  echo "$PPID $$" >"$state/stalled"
  exec sleep 600
fi
if [ -e "$state/fail" ] && [ "$file" = "$(cat "$state/fail")" ]; then
  rm "$state/fail"
  printf '{"half":'
  exit 2
fi
exec "$@"
