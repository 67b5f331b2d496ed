#!/bin/sh
# Shows a night in a made-up city: starts the daemon, drops files on it, lets the
# schedule fire for both jobs, and prints the plans. It writes only in demo/.
set -eu
cd "$(dirname "$0")/.."
config=demo/nighthaul.toml
jobs="bikes stores"
seconds_left=55

fail() {
	echo "The demo failed: $1. The daemon's log ends:" >&2
	tail -n 20 demo/daemon.log >&2
	exit 1
}

# await WHAT TEST waits until the shell function TEST holds for every job.
await() {
	for job in $jobs; do
		until "$2" "$job"; do
			kill -0 "$daemon" 2>/dev/null || fail "the daemon stopped before $1"
			[ $((seconds_left -= 1)) -ge 0 ] || fail "time ran out before $1"
			sleep 1
		done
	done
}

taken_in() {
	for file in "demo/exports/$1"/*; do
		[ -n "$(find "demo/inbox/$1/accepted" -name "*${file##*/}" 2>/dev/null)" ] || return 1
	done
}

published() { [ -f "demo/outbox/$1/latest/plan.json" ]; }

stop_daemon() {
	trap - EXIT
	kill "$daemon" 2>/dev/null || true
	wait "$daemon" || fail "the daemon did not stop cleanly"
	cp demo/nightly.toml "$config"
	rm demo/nightly.toml
}

echo "Making a city in demo/"
rm -rf demo
bin/nighthaul init demo --demo >/dev/null
mv demo/inbox demo/exports
cp "$config" demo/nightly.toml

echo "Starting the daemon; its log is demo/daemon.log"
for job in $jobs; do
	mkdir -p "demo/inbox/$job"
done
bin/nighthaul -c "$config" run 2>demo/daemon.log &
daemon=$!
trap stop_daemon EXIT
trap 'exit 1' HUP INT TERM

for job in $jobs; do
	for file in "demo/exports/$job"/*; do
		echo "Dropping ${file##*/} into demo/inbox/$job"
		cp "$file" "demo/inbox/$job"
	done
done
await "the files were taken in" taken_in

echo "Changing the schedule from 21:30 to every 10 seconds, and waiting for it to fire"
sed 's/^schedule = .*/schedule = "@every 10s"/' demo/nightly.toml >"$config"
kill -HUP "$daemon"
await "both plans were published" published
stop_daemon

for job in $jobs; do
	echo
	bin/nighthaul -c "$config" show "$job" --summary
done

echo
echo "The manifests are in:"
for job in $jobs; do
	echo "  $PWD/demo/outbox/$job/latest/"
done
echo "Open index.html there for the map; drivers/ has each driver's page, PDF and GPX."
echo "To go on: bin/nighthaul -c $config history"
