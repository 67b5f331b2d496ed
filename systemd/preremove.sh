#!/bin/sh
# Stops the service when the package is removed ("remove" from dpkg, 0 from rpm), but not on an upgrade.
# The user and /var/lib/nighthaul stay: they hold the history and the backlog.
set -e

if [ "$1" = remove ] || [ "$1" = 0 ]; then
	if [ -d /run/systemd/system ]; then
		systemctl disable --now nighthaul.service || true
	fi
fi
