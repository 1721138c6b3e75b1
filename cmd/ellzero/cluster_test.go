package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestCluster(t *testing.T) {
	if conf := os.Getenv("SLURM_CONF"); conf == "" || conf != os.Getenv("ELLZERO_PRIVATE_SLURM") {
		t.Skip("needs the cluster of tools/slurm-cluster")
	}
	const awkward = "it's \"5%a\" $(echo x) #;"
	t.Chdir(t.TempDir())
	jobs, ids := awkward+"\n.jsonl", []string{"2", "3", "4"}
	lines := ""
	for _, k := range ids {
		lines += `{"id": "` + k + `", "args": ["portfolio", "--sample", "--effort", "0.05", "-k", "` + k + "\"]}\n"
	}
	if err := os.WriteFile(jobs, []byte(lines), 0o666); err != nil {
		t.Fatal(err)
	}
	batch := func(code int, want string, args ...string) {
		t.Helper()
		cmd := exec.Command("ellzero", append([]string{"batch", jobs, "--out"}, args...)...)
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != code || !bytes.Contains(out, []byte(want)) {
			t.Fatalf("%q: %v, want exit %d and %q in\n%s", args, err, code, want, out)
		}
	}
	result := func(dir, id string) map[string]any {
		var record struct{ Result map[string]any }
		content, err := os.ReadFile(filepath.Join(dir, id+".json"))
		if err != nil || json.Unmarshal(content, &record) != nil || record.Result["weights"] == nil {
			t.Fatalf("%v: %s", err, content)
		}
		delete(record.Result, "seconds")
		delete(record.Result, "found_seconds")
		return record.Result
	}

	batch(0, "done", "local")
	for _, dir := range []string{awkward, awkward + "\\\r\n"} {
		batch(0, "done", dir, "--slurm=2", "--threads=2", "--wait", "--sbatch=--comment="+awkward)
		for _, id := range ids {
			if got, want := result(dir, id), result("local", id); !reflect.DeepEqual(got, want) {
				t.Errorf("job %s: got %v, want %v", id, got, want)
			}
		}
		if logs, err := os.ReadDir(filepath.Join(dir, "slurm-logs")); len(logs) != 2 {
			t.Errorf("%q: logs %v, %v", dir, logs, err)
		}
	}
	batch(0, "nothing was submitted", awkward, "--slurm=2")
	batch(0, "#SBATCH --array=1-3", "left", "--slurm=9", "--print-script")
	batch(2, "sbatch refused", "left", "--slurm=2", "--sbatch=--partition=none")
	batch(1, "task 1 ended as FAILED with 2 of its jobs missing", "left", "--slurm=2", "--wait", "--sbatch=--output=none/log")

	cmd := exec.Command("ellzero", "batch", jobs, "--out=left", "--slurm=2", "--wait", "--sbatch=--hold")
	pipe, err := cmd.StderrPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("cannot start ellzero", err)
	}
	stderr := bufio.NewReader(pipe)
	_, _ = stderr.ReadString('\n') // that it was submitted
	_ = cmd.Process.Signal(os.Interrupt)
	message, _ := io.ReadAll(stderr)
	err = cmd.Wait()
	if cmd.ProcessState.ExitCode() != 130 || !strings.Contains(string(message), "scancel ") {
		t.Errorf("after Ctrl-C: %v, %s", err, message)
	}
}
