package api_test

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/cli"
)

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z-]+) +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)(?: (\S+))?  `)
)

// The flags are read from the help, where the word after each gives its type.
func TestFlags(t *testing.T) {
	var lines []string
	var visit func(command ...string)
	visit = func(command ...string) {
		var help bytes.Buffer
		if code := cli.Main(t.Context(), append(command[1:len(command):len(command)], "--help"), nil, &help, &help); code != 0 {
			t.Fatalf("%s --help exits with %d: %s", command, code, &help)
		}
		name := strings.Join(command, " ")
		lines = append(lines, name)
		for _, m := range flagLine.FindAllStringSubmatch(help.String(), -1) {
			lines = append(lines, name+" "+m[2]+" "+cmp.Or(m[3], "(switch)"))
			if m[1] != "" {
				lines = append(lines, name+" "+m[1]+" = "+m[2])
			}
		}
		_, commands, _ := strings.Cut(help.String(), "Available Commands:")
		for _, m := range commandLine.FindAllStringSubmatch(commands, -1) {
			visit(append(command, m[1])...)
		}
	}
	visit("ellzero")
	for _, name := range ellzero.Methods() {
		lines = append(lines, "method "+name)
	}
	compare(t, "flags.txt", lines)
}
