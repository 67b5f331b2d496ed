# Release packages and builds for other systems. The Makefile includes this.

ARCHES ?= amd64 arm64
CROSS ?= darwin-amd64 darwin-arm64 windows-amd64

# A package's version starts with a digit and only grows: v1.2.0 gives 1.2.0, three
# commits later it is 1.2.0+3, and before the first tag it is 0.0.COMMITS.
PACKAGE_VERSION ?= $(or \
	$(shell git describe --tags --match 'v[0-9]*' 2>/dev/null | sed -E 's/^v//; s/-([0-9]+)-g[0-9a-f]+$$/+\1/'), \
	0.0.$(or $(shell git rev-list --count HEAD 2>/dev/null),0))

# nfpm is a tool of the build alone, so it stays out of go.mod.
NFPM_VERSION := v2.48.0
NFPM := bin/nfpm-$(NFPM_VERSION)/nfpm
STAGE := dist/stage
RELEASE_BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '$(LDFLAGS)'

.PHONY: package package-files require-embedded cross

package: $(ARCHES:%=package-for-%)
	rm -rf $(STAGE)
	cd dist && sha256sum nighthaul*.deb nighthaul*.rpm nighthaul*.tar.gz >SHA256SUMS
	@cat dist/SHA256SUMS

package-for-%: name = nighthaul-$(PACKAGE_VERSION)-linux-$*
package-for-%: package-files $(NFPM)
	cp -R $(STAGE)/common $(STAGE)/$(name)
	GOOS=linux GOARCH=$* $(RELEASE_BUILD) -o $(STAGE)/$(name)/nighthaul ./cmd/nighthaul
	chmod -R u=rwX,go=rX $(STAGE)/$(name)
	tar -C $(STAGE) --owner=0 --group=0 -czf dist/$(name).tar.gz $(name)
	cd $(STAGE)/$(name) && for format in deb rpm; do \
		PACKAGE_ARCH=$* PACKAGE_VERSION=$(PACKAGE_VERSION) \
		../../../$(NFPM) package --config ../../../systemd/nfpm.yaml --packager $$format --target ../.. || exit; \
	done

# What every architecture shares.
package-files: require-embedded
	rm -rf $(STAGE) dist/nighthaul*.deb dist/nighthaul*.rpm dist/nighthaul*.tar.gz
	mkdir -p $(addprefix $(STAGE)/common/,man completions systemd)
	$(RELEASE_BUILD) -o $(STAGE)/nighthaul ./cmd/nighthaul
	$(STAGE)/nighthaul manpages $(STAGE)/common/man
	gzip -9n $(STAGE)/common/man/*.1
	for shell in bash fish zsh; do $(STAGE)/nighthaul completion $$shell >$(STAGE)/common/completions/nighthaul.$$shell || exit; done
	sed 's/^# data_dir/data_dir/' configs/example.toml >$(STAGE)/common/nighthaul.toml
	cp systemd/nighthaul.service systemd/nighthaul.sysusers $(STAGE)/common/systemd
	cp -R LICENSE $(wildcard *.md) docs $(STAGE)/common
	sh systemd/licences.sh $(STAGE)/common/licences highs=$(HIGHS)/LICENSE leaflet=$(LEAFLET)/LICENSE \
		go-fonts="$$(go list -m -f '{{.Dir}}' golang.org/x/image)/font/gofont/ttfs/README"

# A plain build goes on without HiGHS or Leaflet. A package may not.
require-embedded:
	REQUIRE_EMBEDDED=1 $(MAKE) embedded

$(NFPM):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)

cross: $(CROSS:%=cross-for-%)

cross-for-%: embedded
	GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) $(RELEASE_BUILD) -o dist/$*/ ./cmd/nighthaul
