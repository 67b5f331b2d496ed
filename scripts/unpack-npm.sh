#!/bin/sh
# Usage: unpack-npm.sh PACKAGE@VERSION SHA512 DIR FILE...
# Gets a pinned npm package, checks it, and puts the named files of it into DIR.
# If it cannot be had, the build goes on without it, unless REQUIRE_EMBEDDED is set.
set -eu
package=$1 want=$2 dir=$3
shift 3

tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

if ! command -v npm >/dev/null || ! (cd "$tmp" && npm pack --silent "$package" >/dev/null); then
	echo "could not get $package, so it is not embedded; to embed it, install npm and run make again" >&2
	test -z "${REQUIRE_EMBEDDED:-}"
	exit
fi

if command -v sha512sum >/dev/null; then sum=sha512sum; else sum="shasum -a 512"; fi
got=$($sum "$tmp"/*.tgz | cut -d' ' -f1)
if [ "$got" != "$want" ]; then
	echo "$package has SHA-512 $got, not the pinned $want" >&2
	exit 1
fi

tar -xzf "$tmp"/*.tgz -C "$tmp"
mkdir -p "$dir"
for file; do
	cp "$tmp/package/$file" "$dir/"
done
