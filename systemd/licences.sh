#!/bin/sh
# Usage: licences.sh DIR NAME=FILE...
# Gathers in DIR the licence of everything that the binary holds: the named files, Go's, and each linked module's.
set -eu
dir=$1
shift
mkdir -p "$dir"

for pair; do
	cp "${pair#*=}" "$dir/${pair%%=*}.txt"
done

# Some distributions move Go's own licence. The modules of golang.org/x have the same one.
root=$(go env GOROOT)
if [ -f "$root/LICENSE" ]; then
	cp "$root/LICENSE" "$dir/go.txt"
fi

modules=$(GOOS=linux go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/nighthaul)
echo "$modules" | sort -u | while read -r module source; do
	text=$dir/$(echo "$module" | tr / _).txt
	find "$source" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) -exec cat {} + >"$text"
	if [ ! -s "$text" ]; then
		echo "$module has no licence file" >&2
		exit 1
	fi
done
