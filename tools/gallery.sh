#!/usr/bin/env bash
# Makes the pictures of the docs by running their commands. Needs krevelen on PATH.
set -euo pipefail
docs="$(cd "$(dirname "$0")/../docs" && pwd)"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"
krevelen() { if [ "$1" = plot ]; then command krevelen --quiet "$@" --dpi 120; else command krevelen --quiet "$@"; fi; }
# shellcheck disable=SC2016
eval "$(sed -n '/^```sh$/,/^```$/{/^```/!p}' "$docs/figures.md")"
# shellcheck disable=SC2016
eval "$(sed -n '/^```sh$/,/^```$/{/^```$/q;/^```/!p}' "$docs/study.md")"
mkdir -p "$docs/pictures"
cp ./*.png "$docs/pictures"
