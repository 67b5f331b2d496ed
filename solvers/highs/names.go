package highs

import (
	"errors"
	"regexp"
	"strings"
)

// names undoes the minification of the module's imports and exports, which differs between versions.
type names struct {
	// imports maps short names to C names, and exports C names to short ones.
	imports, exports map[string]string
}

// constructors is the key in names.exports of the function that runs the static constructors.
const constructors = "constructors"

// readNames takes the tables from the JavaScript loader that comes with the module.
func readNames(script string) (names, error) {
	table := regexp.MustCompile(`wasmImports=\{([^}]*)\}`).FindStringSubmatch(script)
	startCall := regexp.MustCompile(`function initRuntime\(\)\{[^}]*?wasmExports\["([^"]+)"\]\(\)`)
	start := startCall.FindStringSubmatch(script)
	if table == nil || start == nil {
		return names{}, errors.New("highs.js lacks the tables of imports and exports")
	}
	n := names{imports: map[string]string{}, exports: map[string]string{constructors: start[1]}}
	for entry := range strings.SplitSeq(table[1], ",") {
		short, long, _ := strings.Cut(entry, ":")
		n.imports[short] = strings.TrimLeft(long, "_")
	}
	export := regexp.MustCompile(`Module\["_(\w+)"\]=wasmExports\["([^"]+)"\]`)
	for _, match := range export.FindAllStringSubmatch(script, -1) {
		n.exports[match[1]] = match[2]
	}
	return n, nil
}
