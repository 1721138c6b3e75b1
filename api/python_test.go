package api_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	pythonExports  = regexp.MustCompile(`(?s)\b(?:__all__ = \[|_ESTIMATORS = \().*?[\])]`)
	pythonExport   = regexp.MustCompile(`"(\w+)"`)
	pythonFunction = regexp.MustCompile(`(?ms)^def (\w+)\((.*?)\) ->`)
	pythonArgument = regexp.MustCompile(`(\w+):`)
	pythonClass    = regexp.MustCompile(`(?m)^class (\w+)(?:\((?:\w+, )*(\w+).*)?:\n((?:(?: .*)?\n)*)`)
	pythonInit     = regexp.MustCompile(`(?s)def __init__\((.*?)\) ->`)
	docstring      = regexp.MustCompile(`(?s)""".*?"""`)
	pythonMember   = regexp.MustCompile(`(?m)^    (?:def ([a-z]\w*)\(|([a-z]\w*)(?::| =) )`)
)

// The names are read from the source, as ruff lays it out, so that no Python is needed.
func TestPython(t *testing.T) {
	paths, err := filepath.Glob("../python/ellzero/*.py")
	if err != nil {
		t.Fatal(err)
	}
	var source string
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		source += strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	var names, lines []string
	for _, m := range pythonExport.FindAllStringSubmatch(strings.Join(pythonExports.FindAllString(source, -1), ""), -1) {
		names, lines = append(names, m[1]), append(lines, "ellzero."+m[1])
	}
	for _, f := range pythonFunction.FindAllStringSubmatch(source, -1) {
		if !slices.Contains(names, f[1]) {
			continue
		}
		inputs, keywords, _ := strings.Cut(f[2], "*,")
		lines = append(lines, "ellzero."+f[1]+"("+strings.Join(argumentsOf(inputs), ", ")+")")
		for _, keyword := range argumentsOf(keywords) {
			lines = append(lines, "ellzero."+f[1]+" "+keyword+"=")
		}
	}
	classes := map[string][]string{}
	for _, m := range pythonClass.FindAllStringSubmatch(source, -1) {
		classes[m[1]] = m
	}
	for _, name := range names {
		for class := classes[name]; class != nil; class = classes[class[2]] {
			if strings.HasPrefix(name, "BestSubset") { // the results are made by the package alone
				for _, parameter := range argumentsOf(pythonInit.FindString(class[3])) {
					lines = append(lines, "ellzero."+name+" "+parameter+"=")
				}
			}
			for _, m := range pythonMember.FindAllStringSubmatch(docstring.ReplaceAllString(class[3], ""), -1) {
				lines = append(lines, "ellzero."+name+"."+m[1]+m[2])
			}
		}
	}
	compare(t, "python.txt", lines)
}

func argumentsOf(signature string) (names []string) {
	for _, m := range pythonArgument.FindAllStringSubmatch(signature, -1) {
		names = append(names, m[1])
	}
	return names
}
