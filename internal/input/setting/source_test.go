package setting

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var (
	// mayNameFlags matches the front ends, and what is no part of the product.
	mayNameFlags = regexp.MustCompile(`^(cmd|tools|internal/testing|internal/app/cli)/|^internal/app/batch/[^/]*slurm`)
	flag         = regexp.MustCompile(`(^|[^\w-])--[a-z]|(^|[\s(])-[a-z]($|[\s),.;:])`)
)

// sources parses the module's files other than tests, by their paths from its root.
func sources(t *testing.T) map[string]*ast.File {
	t.Helper()
	module, files := os.DirFS("../../.."), map[string]*ast.File{}
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(module, name)
		if err == nil {
			files[name], err = parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
		}
		return err
	})
	if err != nil || files["mps/read.go"] == nil {
		t.Fatalf("read %d files of the module: %v", len(files), err)
	}
	return files
}

func TestOnlyFrontEndsSpellFlags(t *testing.T) {
	inFrontEnds := 0
	for name, file := range sources(t) {
		for node := range ast.Preorder(file) {
			literal, ok := node.(*ast.BasicLit)
			if !ok || literal.Kind != token.STRING {
				continue
			}
			switch text, _ := strconv.Unquote(literal.Value); {
			case !flag.MatchString(text):
			case mayNameFlags.MatchString(name):
				inFrontEnds++
			default:
				t.Errorf("%s spells a flag in %s; use setting.Name or setting.To", name, literal.Value)
			}
		}
	}
	if inFrontEnds == 0 {
		t.Error("found no flag even in the front ends")
	}
}

// A program that calls a public package has no way to spell a mention.
func TestPublicPackagesCannotMentionSettings(t *testing.T) {
	const module = "github.com/ellzero/ellzero"
	importers := map[string][]string{}
	for name, file := range sources(t) {
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if file.Name.Name != "main" {
				importers[imported] = append(importers[imported], path.Join(module, path.Dir(name)))
			}
		}
	}
	mentions := map[string]bool{}
	var spread func(string)
	spread = func(imported string) {
		for _, importer := range importers[imported] {
			if !mentions[importer] {
				mentions[importer] = true
				spread(importer)
			}
		}
	}
	spread(module + "/internal/input/setting")
	if !mentions[module+"/internal/input/table"] {
		t.Error("did not find that table mentions settings")
	}
	for name := range mentions {
		if !strings.Contains(name, "/internal/") {
			t.Errorf("%s depends on this package, so its errors may hold marks", name)
		}
	}
}
