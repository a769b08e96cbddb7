#!/bin/sh
# Checks the rules in the folder above this script. dopusk must be on the PATH.
#
#   sh .ci/dopusk.sh [BASE]
#
# Given the commit BASE, it also prints in Markdown who can ever gain and lose
# between BASE and HEAD. That needs no access to the catalog. With a state folder
# in DOPUSK_STATE, it adds who gains and loses which of the stored cards.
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

[ -n "$base" ] || exit 0

echo
dopusk diff --rules "$rules" "$base" HEAD --ever --format markdown
if [ -n "${DOPUSK_STATE:-}" ]; then
	echo
	dopusk diff --rules "$rules" "$base" HEAD --format markdown
fi
