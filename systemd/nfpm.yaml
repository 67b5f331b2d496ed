# package.mk runs nfpm in a folder that holds one architecture's files, laid out as in the tarball.
name: nighthaul
arch: ${PACKAGE_ARCH}
version: ${PACKAGE_VERSION}
section: utils
maintainer: The nighthaul authors
license: MIT
description: |
  Nightly route planner for bike rebalancing and warehouse transfers
  nighthaul watches drop folders, plans a fleet's routes on a schedule, keeps
  every input and plan, and writes manifests for drivers and dispatchers.
umask: 0o022
contents:
  - {src: nighthaul, dst: /usr/bin/nighthaul, file_info: {mode: 0o755}}
  - {dst: /etc/nighthaul, type: dir, file_info: {mode: 0o755}}
  - {src: nighthaul.toml, dst: /etc/nighthaul/nighthaul.toml, type: "config|noreplace", file_info: {mode: 0o640}}
  - {src: systemd/nighthaul.service, dst: /usr/lib/systemd/system/nighthaul.service}
  - {src: systemd/nighthaul.sysusers, dst: /usr/lib/sysusers.d/nighthaul.conf}
  - {src: "man/*.1.gz", dst: /usr/share/man/man1/}
  - {src: completions/nighthaul.bash, dst: /usr/share/bash-completion/completions/nighthaul}
  - {src: completions/nighthaul.fish, dst: /usr/share/fish/vendor_completions.d/nighthaul.fish}
  - {src: completions/nighthaul.zsh, dst: /usr/share/zsh/vendor-completions/_nighthaul, packager: deb}
  - {src: completions/nighthaul.zsh, dst: /usr/share/zsh/site-functions/_nighthaul, packager: rpm}
  - {src: docs, dst: /usr/share/doc/nighthaul, type: tree}
  - {src: licences, dst: /usr/share/doc/nighthaul/licences, type: tree}
  - {src: LICENSE, dst: /usr/share/doc/nighthaul/copyright}
overrides:
  deb:
    depends: [passwd]
    recommends: [ca-certificates]
  rpm:
    depends: [/usr/sbin/useradd]
    recommends: [ca-certificates]
scripts:
  postinstall: ../../../systemd/postinstall.sh
  preremove: ../../../systemd/preremove.sh
