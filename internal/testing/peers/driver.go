package peers

import (
	"bufio"
	"bytes"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

// grace is how long a driver may overrun its limit, starting up and reading included.
// HiGHS can overrun by minutes in the presolve of a dense model.
const grace = 10 * time.Second

func need(tb testing.TB, program, debian string) {
	if _, err := exec.LookPath(program); err != nil {
		tb.Skipf("%s is absent: install the Debian package %s", program, debian)
	}
}

func driver(name string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "..", "tools", "peers", name)
}

// compile builds a driver against a library and returns the program's path.
func compile(tb testing.TB, compiler, source, library, debian string) string {
	need(tb, compiler, compiler)
	flags, err := exec.CommandContext(tb.Context(), "pkg-config", "--cflags", "--libs", library).Output()
	if err != nil {
		tb.Skipf("%s is absent: install the Debian packages pkg-config and %s", library, debian)
	}
	program := filepath.Join(tb.TempDir(), library)
	args := append([]string{"-O1", "-o", program, driver(source)}, strings.Fields(string(flags))...)
	output(tb, exec.CommandContext(tb.Context(), compiler, args...))
	return program
}

func text(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func output(tb testing.TB, cmd *exec.Cmd) []byte {
	out, err := cmd.CombinedOutput()
	if err != nil {
		tb.Fatalf("%s: %v\n%s", filepath.Base(cmd.Path), err, out)
	}
	return out
}

// results picks the lines of JSON out of a driver's output. If one is overdue the
// driver is ended, and the last result says so and counts the limit as its time.
func results(tb testing.TB, cmd *exec.Cmd, want int, limit time.Duration) (all []Result) {
	out, err := cmd.StdoutPipe()
	if err == nil {
		cmd.Stderr = cmd.Stdout
		err = cmd.Start()
	}
	if err != nil {
		tb.Fatal(err)
	}
	deadline := time.AfterFunc(limit+grace, func() { _ = cmd.Process.Kill() }) // it may just have exited
	var log bytes.Buffer
	for lines := bufio.NewScanner(out); lines.Scan(); log.WriteString(lines.Text() + "\n") {
		if r := (Result{}); json.Unmarshal(lines.Bytes(), &r) == nil && r.Status != "" {
			all = append(all, r)
			if deadline.Stop() {
				deadline.Reset(limit + grace)
			}
		}
	}
	err = cmd.Wait()
	switch ended := !deadline.Stop(); {
	case ended && len(all) < want:
		return append(all, Result{Status: "ended", Seconds: limit.Seconds()})
	case err != nil && !ended, len(all) != want:
		tb.Fatalf("%s gave %d results, want %d: %v\n%s", filepath.Base(cmd.Path), len(all), want, err, &log)
	}
	return all
}
