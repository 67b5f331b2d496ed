package threads

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

func failingWork() { panic("out of order") }

func TestAPanicReachesTheCallerWithItsStack(t *testing.T) {
	var finished atomic.Int32
	err := Catch(func() {
		SideBySide(3, func(index int) {
			if index == 1 {
				failingWork()
			}
			finished.Add(1)
		})
	})
	if err == nil || !strings.Contains(err.Error(), "out of order") || !strings.Contains(err.Error(), "failingWork") {
		t.Errorf("got %v", err)
	}
	if finished.Load() != 2 {
		t.Errorf("%d of the other two threads had finished", finished.Load())
	}
}

// startsOrRecovers reports whether the node is a go statement, a call of a group's Go method, or recover.
func startsOrRecovers(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.GoStmt:
		return true
	case *ast.SelectorExpr:
		return n.Sel.Name == "Go"
	case *ast.Ident:
		return n.Name == "recover"
	}
	return false
}

func TestNoOtherSolverPackageStartsAGoroutineOrRecovers(t *testing.T) {
	positions, files := token.NewFileSet(), 0
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		source := strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go")
		if err != nil || !source || filepath.Base(filepath.Dir(path)) == "threads" {
			return err
		}
		file, err := parser.ParseFile(positions, path, nil, 0)
		if err != nil {
			return err
		}
		files++
		for node := range ast.Preorder(file) {
			if startsOrRecovers(node) {
				t.Errorf("%s: use package threads, which keeps a panic's stack", positions.Position(node.Pos()))
			}
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}
