#!/usr/bin/env bash
# Fails if the exported Go API has changed incompatibly since the commit named in .ci/released.
set -euo pipefail
cd "$(dirname "$0")/.."

apidiff_version=v0.0.0-20261121134650-e1094eeca1b5

released=$(cat .ci/released)
module=$(go list -m)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if ! git cat-file -e "$released^{commit}" 2>/dev/null; then
	echo "The released commit $released is not in this clone. Run: git fetch --unshallow" >&2
	exit 1
fi
mkdir "$work/released"
git archive "$released" | tar -x -C "$work/released"

GOBIN=$work go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"
(cd "$work/released" && "$work/apidiff" -m -w "$work/released.api" "$module")

# apidiff exits with 0 whatever it finds, so its output is the verdict.
if ! "$work/apidiff" -m -incompatible "$work/released.api" "$module" >"$work/changes" 2>"$work/log"; then
	cat "$work/log" >&2
	exit 1
fi
if [ -s "$work/changes" ]; then
	echo "These changes break programs written against the release:" >&2
	cat "$work/changes" >&2
	exit 1
fi
echo "The exported API is compatible with the release."
