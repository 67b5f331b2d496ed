#!/bin/sh
# Runs after a .deb or .rpm is installed or upgraded. It does not enable the
# service: the example config first needs a real depot and fleet.
set -e

if ! getent passwd nighthaul >/dev/null; then
	if command -v systemd-sysusers >/dev/null; then
		systemd-sysusers nighthaul.conf
	else
		useradd --system --user-group --home-dir /var/lib/nighthaul --shell /usr/sbin/nologin nighthaul
	fi
fi

# Root's commands act as the owner of the state folder. Were it missing, one that
# ran before the first start would leave files that the daemon cannot use.
if [ ! -d /var/lib/nighthaul ]; then
	install -d -o nighthaul -g nighthaul -m 0750 /var/lib/nighthaul
	install -d -o nighthaul -g nighthaul -m 0700 /var/lib/nighthaul/state
fi

# The config may come to hold keys, so only root and the daemon's group read it.
config=/etc/nighthaul/nighthaul.toml
if [ -f "$config" ] && [ "$(stat -c %G "$config")" = root ]; then
	chgrp nighthaul "$config"
fi

if [ -d /run/systemd/system ]; then
	systemctl daemon-reload || true
	systemctl try-restart nighthaul.service || true
fi
