//go:build unix

package batch

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTheShellReadsQuotedWordsBack(t *testing.T) {
	words := []string{"", "plain", "a=b", "~", "*", "$HOME", "`echo x`", "$(echo x)", "a\r\nb", "\n#SBATCH --hold\n", "\xff"}
	random, letters := rand.New(rand.NewPCG(1, 2)), []rune("a '\"\\$`\n\r\t%#;&|*?~!{}()<>=-é")
	for range 500 {
		word := make([]rune, random.IntN(8))
		for i := range word {
			word[i] = letters[random.IntN(len(letters))]
		}
		words = append(words, string(word))
	}
	quoted := Quote(words...)
	out, err := exec.Command("sh", "-c", `printf '%s\0' `+quoted).Output()
	if want := strings.Join(words, "\x00") + "\x00"; err != nil || string(out) != want {
		t.Errorf("%v: got %q, want %q", err, out, want)
	}
	if strings.Contains(quoted, "\r\n") {
		t.Error("sbatch would refuse the DOS line break")
	}
}

func TestDirectives(t *testing.T) {
	script := SlurmArray{Tasks: 3, Command: []string{"x"}, Dir: "/", LogDir: `/5%a "b"`, Options: []string{`--comment=a\b #c`}}.Script()
	for _, want := range []string{`--array=1-3`, `"--output=/5%%a \"b\"/%A_%a.log"`, `"--comment=a\\b #c"`} {
		if !strings.Contains(script, "\n#SBATCH "+want+"\n") {
			t.Errorf("no %s in\n%s", want, script)
		}
	}
}

func TestScriptOpensLogsThatSlurmCannot(t *testing.T) {
	for _, name := range []string{"a\necho b", `a\b'%a`} {
		dir := filepath.Join(t.TempDir(), name)
		if err := os.Mkdir(dir, 0o777); err != nil {
			t.Fatal(err)
		}
		array := SlurmArray{Tasks: 3, Command: []string{"sh", "-c", `printf '%s|' "$PWD" "$@"`, "sh", name}, Dir: dir, LogDir: dir}
		cmd := exec.Command("sh", "-c", array.Script())
		cmd.Env = append(os.Environ(), "SLURM_ARRAY_JOB_ID=7", "SLURM_ARRAY_TASK_ID=2", "SLURM_CPUS_ON_NODE=5")
		err := cmd.Run()
		got, readErr := os.ReadFile(filepath.Join(dir, "7_2.log"))
		if want := dir + "|" + name + "|--shard|2/3|--threads|5|"; err != nil || string(got) != want {
			t.Errorf("%v, %v: got %q, want %q", err, readErr, got, want)
		}
	}
}

func TestCheckOption(t *testing.T) {
	for option, ok := range map[string]bool{
		"--time=30": true, "--exclusive": true, "-c4": true, "--comment=a b": true, "--wait-all-nodes=1": true,
		"": false, "--": false, "-": false, "job.sh": false, "-p short": false, "--time 30": false,
		"--comment=a\nb": false, "--comment=a\r": false, "--wrap=x": false, "--wait": false, "-Q": false,
	} {
		if err := CheckSbatchOption(option); (err == nil) != ok {
			t.Errorf("%q: %v", option, err)
		}
	}
}

// mock leaves a shell script as the only program on the PATH.
func mock(t *testing.T, program, script string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, program), []byte("#!/bin/sh\n"+script), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
}

func TestSubmit(t *testing.T) {
	t.Setenv("SBATCH_WAIT", "1")
	for script, want := range map[string]string{
		`echo 12; echo "$SBATCH_WAIT$*" >&2`:               "{12 } --array=1-2 --time=5 --parsable <nil>",
		`echo Welcome; echo '12;east'`:                     "{12 east}  <nil>",
		`echo no such partition >&2; exit 1`:               "refused the job array:\nno such partition",
		`exit 3`:                                           "refused the job array:\nexit status 3",
		`echo Invalid job array specification >&2; exit 1`: "MaxArraySize",
		`echo Job 9 to start at noon >&2`:                  "no job id:\nJob 9 to start at noon",
	} {
		mock(t, "sbatch", script)
		job, warnings, err := SlurmArray{Tasks: 2, Options: []string{"--time=5"}}.Submit(t.Context())
		if got := fmt.Sprintf("%v %s %v", job, warnings, err); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}

func TestWaitOutlastsFailuresAndRemembersTasks(t *testing.T) {
	t.Setenv("SQUEUE_PARTITION", "other")
	mock(t, "squeue", `
case "$SQUEUE_PARTITION$*" in --jobs=12*--clusters=east) ;; *) exit ;; esac
read -r look <"$0.count"; echo $((look + 1)) >"$0.count"
case $look in
'') printf 'CLUSTER: east\ntask 3 TIMEOUT\ntask 1 RUNNING\ntask 2 PREEMPTED\n' ;;
1) echo Socket timed out >&2; exit 1 ;;
2) printf 'task 1 COMPLETED\ntask 2 COMPLETING\n' ;;
*) echo Invalid job id specified >&2; exit 1 ;;
esac`)
	var looks [][2]int
	got, err := SlurmJob{"12", "east"}.wait(t.Context(), 0, func(ended, left int) { looks = append(looks, [2]int{ended, left}) })
	if err != nil || !slices.Equal(got, []SlurmTask{{1, "COMPLETED"}, {3, "TIMEOUT"}}) || !slices.Equal(looks, [][2]int{{2, 1}, {2, 1}, {3, 0}}) {
		t.Errorf("tasks %v, progress %v, error %v", got, looks, err)
	}
}

func TestWaitGivesUp(t *testing.T) {
	mock(t, "squeue", "echo controller is down >&2; exit 1")
	if _, err := (SlurmJob{ID: "1"}).wait(t.Context(), 0, nil); err == nil || !strings.Contains(err.Error(), "controller is down") {
		t.Errorf("error %v", err)
	}
	mock(t, "squeue", "echo task 1 PENDING")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := (SlurmJob{ID: "1"}).wait(ctx, 0, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

func TestTheArrayIsNotTheUsers(t *testing.T) {
	for _, option := range strings.Fields("--array=1-2 --array=1-8%2 --array --arra=1 --arr=1 --ar=1 -a -a1-2 -Ha1 -vva1 --wra=true --qui -vW") {
		if CheckSbatchOption(option) == nil {
			t.Errorf("%s is accepted", option)
		}
	}
	for _, option := range strings.Fields("--account=a --acctg-freq=5 -Aa -Ja -pa --comment=--array=1 --wait-all-nodes=1") {
		if err := CheckSbatchOption(option); err != nil {
			t.Error(err)
		}
	}
}
