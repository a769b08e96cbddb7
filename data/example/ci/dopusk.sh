#!/bin/sh
# Checks the rules in the folder above this script. dopusk must be on the PATH.
#
#   sh .ci/dopusk.sh [BASE]
#
# Given the commit BASE, and a state folder in DOPUSK_STATE, it also prints in
# Markdown who gains and loses which cards between BASE and HEAD.
# If JUNIT_FILE is set, the check's result goes to that file.
set -eu

rules=$(dirname "$0")
case $rules in
*.ci) rules=$(dirname "$rules") ;;
*) rules=$rules/.. ;;
esac
base=${1:-}

if [ -n "${JUNIT_FILE:-}" ]; then
	dopusk check --rules "$rules" --format junit >"$JUNIT_FILE"
else
	dopusk check --rules "$rules"
fi

if [ -n "$base" ] && [ -n "${DOPUSK_STATE:-}" ]; then
	dopusk diff --rules "$rules" "$base" HEAD --format markdown
fi
