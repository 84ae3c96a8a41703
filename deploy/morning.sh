#!/bin/sh
# The morning's backup. Runs in the data folder; see docs/it/server.md.
sdssp=${1:-/opt/sdssp/.venv/bin/sdssp}

# One file for each day of the week, so a purged case is gone from the backups a week later.
mkdir -p backups
exec "$sdssp" backup "backups/$(LC_ALL=C date +%A).backup"
