package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/app/bridge"
)

func source(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../../../python/ellzero/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestPythonHasTheCommandsOfToday(t *testing.T) {
	want, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	if source(t, "_commands.py") != strings.ReplaceAll(string(want), "\r\n", "\n") {
		t.Error("python/ellzero/_commands.py is behind the settings: run go generate ./internal/app/bridge, and for a new setting go test ./api -update")
	}
}

func TestPythonHasTheProtocolOfToday(t *testing.T) {
	if want := fmt.Sprintf("(%q, %q)", bridge.Command, bridge.Protocol); !strings.Contains(source(t, "_worker.py"), want) {
		t.Errorf("python/ellzero/_worker.py should start the program with %s", want)
	}
}
