VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -s -w -X main.version=$(VERSION)

HIGHS := solvers/highs/embedded
LEAFLET := plan/manifest/leaflet

.PHONY: build bench embedded demo test lint api clean

build: embedded
	CGO_ENABLED=0 go build -trimpath -ldflags '$(LDFLAGS)' -o bin/nighthaul ./cmd/nighthaul

bench: embedded
	CGO_ENABLED=0 go build -trimpath -o bin/nighthaul-bench ./cmd/nighthaul-bench

demo: build
	sh scripts/demo.sh

test: embedded
	go test ./...
	@{ command -v chromium || command -v chromium-browser || command -v google-chrome; } >/dev/null || \
		echo "Skipped the browser tests: Chromium is not installed."
	@command -v pdftotext >/dev/null || echo "Skipped reading the PDFs back: pdftotext is not installed."
	@{ python3 -c 'import openpyxl' || /usr/bin/python3 -c 'import openpyxl'; } 2>/dev/null || \
		echo "Skipped reading the workbook back: Python's openpyxl is not installed."
	@test -f $(HIGHS)/highs.wasm || echo "Skipped the tests that need HiGHS: it is not embedded."

lint:
	test -z "$$(gofmt -l . | tee /dev/stderr)"
	golangci-lint run
	go vet ./...

api:
	bash scripts/check-api.sh

clean:
	rm -rf bin dist demo

# Third-party files are not in the repository: they are fetched at pinned versions and embedded.
embedded: $(HIGHS)/highs.wasm $(LEAFLET)/leaflet.js

$(HIGHS)/highs.wasm:
	@sh scripts/unpack-npm.sh highs@1.15.4 \
		bec0b4dd71c3a96015ac4154b76da1f1ee020c331bf8b0056b46f27233d4ab691a7518a02b9a4d2d5225c2ca4abccc7156daebe0d02e7191cffc20208a0c620d \
		$(HIGHS) LICENSE build/highs.js build/highs.wasm

$(LEAFLET)/leaflet.js:
	@sh scripts/unpack-npm.sh leaflet@1.9.4 \
		9f14b5ca7cc93a63a51e9fa22f71725aa2bcf46b4d2fc53caef94c3ac41d4d3b2cc59c025e1f0dd8d07718340e2fe611dd79d6c99031c108b15116fe140ef83c \
		$(LEAFLET) LICENSE dist/leaflet.css dist/leaflet.js

-include systemd/package.mk
