#!/bin/sh
# Back up, then import the morning's export. Runs in the data folder; see docs/server.md.
sdssp=${1:-/opt/sdssp/.venv/bin/sdssp}
status=0

# One file for each day of the week, so a purged case is gone from the backups a week later.
mkdir -p backups
"$sdssp" backup "backups/$(LC_ALL=C date +%A).backup" || status=1

# The import's messages can quote cases, so they go to a private file and not to the log.
if "$sdssp" import incoming/cases.csv >last-import.txt 2>&1; then
  # The export may name patients, and must not be taken for tomorrow's.
  rm incoming/cases.csv
  echo "Imported incoming/cases.csv."
else
  echo "The import reported a fault. See $PWD/last-import.txt." >&2
  status=1
fi
exit $status
