version: "2"

linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, gocognit, lll, misspell, nilerr, nolintlint, revive,
           unconvert, usetesting]
  settings:
    lll:
      line-length: 120
      tab-width: 4
    gocognit:
      min-complexity: 35
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # Imports point one way: see docs/architecture.md. Each rule denies this
      # module, then allows the folders that its own folder may use.
      rules:
        plan:
          list-mode: lax
          files: ["${config-path}/plan/**"]
          deny: &module [{pkg: github.com/nighthaul/nighthaul, desc: imports point one way}]
          allow: [github.com/nighthaul/nighthaul/plan]
        ingest:
          list-mode: lax
          files: ["${config-path}/ingest/**"]
          deny: *module
          allow: [github.com/nighthaul/nighthaul/plan, github.com/nighthaul/nighthaul/ingest]
        solvers:
          list-mode: lax
          files: ["${config-path}/solvers/**"]
          deny: *module
          allow: [github.com/nighthaul/nighthaul/plan, github.com/nighthaul/nighthaul/solvers]
        solvers-are-pure:
          list-mode: lax
          files: ["${config-path}/solvers/**", "!$test"]
          deny:
            - {pkg: os, desc: solvers open no files themselves}
            - {pkg: log, desc: solvers write no logs}
        storage:
          list-mode: lax
          files: ["${config-path}/storage/**"]
          deny: *module
          allow: [github.com/nighthaul/nighthaul/plan, github.com/nighthaul/nighthaul/storage]
        configs:
          list-mode: lax
          files: ["${config-path}/configs/**"]
          deny: *module
          allow: [github.com/nighthaul/nighthaul/plan, github.com/nighthaul/nighthaul/configs]
        daemon:
          list-mode: lax
          files: ["${config-path}/daemon/**"]
          deny: [{pkg: github.com/nighthaul/nighthaul/cmd, desc: imports point one way}]
  exclusions:
    presets: [std-error-handling]
    rules:
      # A small file, held in one string.
      - {linters: [lll], path: ^cmd/internal/e2e/harness_test\.go$, source: stationsCSV =}

formatters:
  enable: [gofmt]
