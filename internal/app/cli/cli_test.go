package cli

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
)

const unitCovariance = ",A,B\nA,1,0\nB,0,1\n"

var fromStdin = []string{"portfolio", "--cov", "-"}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestOutputThatFails(t *testing.T) {
	for cause, want := range map[error]int{syscall.EPIPE: exitSolved, syscall.ENOSPC: exitUsage} {
		var stderr bytes.Buffer
		code := Main(t.Context(), fromStdin, strings.NewReader(unitCovariance), failingWriter{cause}, &stderr)
		if code != want || strings.Contains(stderr.String(), cause.Error()) != (want == exitUsage) {
			t.Errorf("%v: exit %d, message %q", cause, code, &stderr)
		}
	}
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stdin, feed := io.Pipe()
	defer feed.Close()
	go func() {
		_, _ = io.WriteString(feed, ",A,B\n") // returns once the command is reading
		cancel()
	}()
	if code := Main(ctx, fromStdin, stdin, io.Discard, io.Discard); code != exitInterrupted {
		t.Errorf("exit %d", code)
	}
}

func TestInterruptWithNoSolutionKeepsTheEarlierFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	c := &batchCommand{console: console{invocation: &invocation{stdout: io.Discard, stderr: io.Discard}}, output: request.Output{Paths: []string{path}}}
	if err := errors.Join(os.WriteFile(path, []byte("earlier"), 0o600), c.output.Prepare(report.Batch{}, nil, nil)); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := c.deliver(ctx, report.Batch{}, false)
	if kept, _ := os.ReadFile(path); err != nil || string(kept) != "earlier" || c.code != exitInterrupted {
		t.Errorf("error %v, exit %d, file %q", err, c.code, kept)
	}
}

func TestCommandsShareNothing(t *testing.T) {
	var commands sync.WaitGroup
	for exclude, want := range map[string]string{"A": `"B": 1`, "B": `"A": 1`} {
		commands.Go(func() {
			var stdout bytes.Buffer
			args := []string{"portfolio", "--cov", "-", "--json", "-v", "--exclude", exclude}
			code := Main(t.Context(), args, strings.NewReader(unitCovariance), &stdout, io.Discard)
			if code != exitSolved || !strings.Contains(stdout.String(), want) {
				t.Errorf("without %s: exit %d, output %s", exclude, code, &stdout)
			}
		})
	}
	commands.Wait()
}
