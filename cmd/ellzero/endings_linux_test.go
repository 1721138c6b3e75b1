package main

import (
	"bufio"
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const earlier = "earlier output\n"

// quickCommands solve at once, in a folder from withEarlierOutput.
var quickCommands = []string{
	"portfolio --sample -k 3 --effort 0.01",
	"frontier --sample -k 3 --points 2 --effort 0.01",
	"backtest --sample -k 3 --window 1000 --every 200 --effort 0.01",
	"regress data.csv --target y -k 1",
	"nearest-corr matrix.csv --rank 1",
	"solve model.lp",
}

// withEarlierOutput returns a folder of inputs and of outputs that must survive the test.
func withEarlierOutput(t *testing.T) string {
	dir, files := t.TempDir(), map[string]string{
		"out.json": earlier, "out.lp": earlier,
		"data.csv":   "a,b,y\n1,5,2.1\n2,3,3.9\n3,8,6.2\n4,1,8.1\n5,2,9.7\n",
		"matrix.csv": "1,0.5,0.2\n0.5,1,0.3\n0.2,0.3,1\n",
		"model.lp":   "Minimize\n x + 2 y\nSubject To\n c: x + y >= 1\nEnd\n",
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	t.Cleanup(func() {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			want, known := files[entry.Name()]
			if got, _ := os.ReadFile(filepath.Join(dir, entry.Name())); !known || string(got) != want {
				t.Errorf("%s was left or changed", entry.Name())
			}
		}
		if len(entries) < len(files) {
			t.Errorf("only %v remain", entries)
		}
	})
	return dir
}

// shell returns a command that runs script beside earlier output.
func shell(t *testing.T, script string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", script)
	cmd.Dir = withEarlierOutput(t)
	return cmd
}

func wantEnding(t *testing.T, cmd *exec.Cmd, code int, message string) {
	var stderr bytes.Buffer
	if cmd.Stderr == nil {
		cmd.Stderr = &stderr
	}
	err := cmd.Run()
	if cmd.ProcessState.ExitCode() != code || !strings.Contains(stderr.String(), message) || strings.Contains(stderr.String(), "goroutine ") {
		t.Errorf("%s: %v, %q; want exit %d and %q", cmd.Args[2], err, &stderr, code, message)
	}
}

func TestAFullDiskIsReportedAndHarmsNothing(t *testing.T) {
	for _, command := range quickCommands {
		wantEnding(t, shell(t, "exec ellzero "+command+" >/dev/full"), 2, "no space left on device")
		wantEnding(t, shell(t, "ulimit -f 0; exec ellzero "+command+" -o out.json"), 2, "out.json was not written: file too large")
		wantEnding(t, shell(t, "exec ellzero "+command+" -v 2>/dev/full"), 0, "")
	}
	// This limit is met part of the way through.
	wantEnding(t, shell(t, "ulimit -f 8; exec ellzero "+quickCommands[0]+" --export out.lp"), 2, "out.lp was not written: file too large")
}

func TestClosedPipesEndQuietly(t *testing.T) {
	r, closed, err := os.Pipe()
	if err := errors.Join(err, r.Close()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = closed.Close() })
	for _, command := range quickCommands {
		saved := filepath.Join(t.TempDir(), "saved.json")
		cmd := shell(t, "exec ellzero "+command+` -v -o "$0"`)
		cmd.Args, cmd.Stdout, cmd.Stderr = append(cmd.Args, saved), closed, closed
		wantEnding(t, cmd, 0, "")
		if content, err := os.ReadFile(saved); !bytes.HasSuffix(content, []byte("}\n")) {
			t.Errorf("%s saved %q, %v", command, content, err)
		}
	}
}

func TestASecondSignalEndsTheProgram(t *testing.T) {
	r, full, err := os.Pipe() // which the program waits in vain to print to
	if err := errors.Join(err, full.SetWriteDeadline(time.Now().Add(200*time.Millisecond))); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = r.Close(), full.Close() })
	for err == nil {
		_, err = full.Write(make([]byte, 4096))
	}
	cmd := shell(t, "exec ellzero portfolio --sample --to 2020-06-30 -k 30 --allow-short --time-limit 1m -v")
	cmd.Stdout = full
	stderr, err := cmd.StderrPipe()
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	for log := bufio.NewScanner(stderr); log.Scan() && !strings.Contains(log.Text(), " best "); {
		continue
	}
	go func() {
		for cmd.Process.Signal(syscall.SIGTERM) == nil {
			time.Sleep(20 * time.Millisecond)
		}
	}()
	_ = cmd.Wait() // the status is checked below
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGTERM {
		t.Errorf("got %v, want an end by the signal", cmd.ProcessState)
	}
}

func TestSIGTERMWhileReadingLeavesEarlierOutput(t *testing.T) {
	for _, command := range []string{"portfolio - -k 3", "frontier - -k 3", "backtest - -k 3 --window 10", "regress - --target y -k 1", "nearest-corr - --rank 1", "solve -"} {
		cmd := shell(t, "exec ellzero "+command+" -o out.json")
		stdin, err := cmd.StdinPipe()
		if err := errors.Join(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		// This is more than a pipe holds, so the program has begun to read.
		_, err = stdin.Write(bytes.Repeat([]byte("\n"), 1<<17))
		err = errors.Join(err, cmd.Process.Signal(syscall.SIGTERM))
		_ = cmd.Wait()
		if err != nil || cmd.ProcessState.ExitCode() != 130 {
			t.Errorf("%s: %v, %v", command, err, cmd.ProcessState)
		}
	}
}
