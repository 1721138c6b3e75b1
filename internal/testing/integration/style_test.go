package integration

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// hiddenAssignments returns the if statements that open with a statement
// whose effect their condition does not test: one that sets nothing the
// condition reads, such as "if n++; done" or "if sort(x); x[0] > 0".
func hiddenAssignments(file *ast.File) (found []token.Pos) {
	for node := range ast.Preorder(file) {
		statement, ok := node.(*ast.IfStmt)
		if !ok || statement.Init == nil {
			continue
		}
		if !slices.ContainsFunc(targets(statement.Init), func(target string) bool { return reads(statement.Cond, target) }) {
			found = append(found, statement.Pos())
		}
	}
	return found
}

// targets returns the variables and fields that a statement sets. Setting an
// element counts as setting its slice or map.
func targets(statement ast.Stmt) (names []string) {
	var set []ast.Expr
	switch s := statement.(type) {
	case *ast.AssignStmt:
		set = s.Lhs
	case *ast.IncDecStmt:
		set = []ast.Expr{s.X}
	}
	for _, e := range set {
		names = append(names, pathOf(e))
	}
	return names
}

// pathOf spells a variable or a field of one, without indices. It is empty for any other expression.
func pathOf(node ast.Node) string {
	switch e := node.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return pathOf(e.X) + "." + e.Sel.Name
	case *ast.IndexExpr:
		return pathOf(e.X)
	case *ast.StarExpr:
		return pathOf(e.X)
	case *ast.ParenExpr:
		return pathOf(e.X)
	}
	return ""
}

// reads reports whether the condition mentions the target or a field of it.
func reads(condition ast.Expr, target string) bool {
	fields := map[ast.Node]bool{} // the n of s.n is not the variable n
	for node := range ast.Preorder(condition) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			fields[selector.Sel] = true
		}
		if target != "" && !fields[node] && pathOf(node) == target {
			return true
		}
	}
	return false
}

func TestHiddenAssignmentsAreRecognised(t *testing.T) {
	for header, hidden := range map[string]bool{
		"done":                      false,
		"err := f(); err != nil":    false,
		"v, ok := m[k]; ok":         false,
		"s.n++; s.n > 3":            false,
		"x[i] -= d; x[i] < 0":       false,
		"*p = f(); len(*p) > 0":     false,
		"r = f(); r.err != nil":     false,
		"n++; done":                 true,
		"s.n = 0; s.m > 0":          true,
		"n = 0; s.n > 0":            true,
		"a, b = b, a; c":            true,
		"slices.Sort(x); x[0] == 0": true,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func _() { if "+header+" {} }", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(hiddenAssignments(file)) > 0; got != hidden {
			t.Errorf("if %s: hidden is %v, want %v", header, got, hidden)
		}
	}
}

func TestNoAssignmentHidesInAnIf(t *testing.T) {
	const root = "../../.."
	positions, sawRoot := token.NewFileSet(), false
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		case entry.IsDir() || filepath.Ext(path) != ".go":
			return nil
		}
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		sawRoot = sawRoot || file.Name.Name == "ellzero"
		for _, at := range hiddenAssignments(file) {
			t.Errorf("%v: the condition does not test the statement before it: give that a line of its own", positions.Position(at))
		}
		return nil
	})
	if err != nil || !sawRoot {
		t.Fatalf("walking the module: error %v, root package seen: %v", err, sawRoot)
	}
}
