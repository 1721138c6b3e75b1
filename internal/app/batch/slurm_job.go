package batch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// A SlurmJob is an array that Slurm has accepted.
type SlurmJob struct {
	ID      string
	Cluster string // empty unless sbatch names one
}

// A site's wrapper of sbatch may print other lines around this one.
var jobLine = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;(\S+))?$`)

// Submit hands the array to sbatch. It also returns sbatch's warnings.
func (a SlurmArray) Submit(ctx context.Context) (job SlurmJob, warnings string, err error) {
	stdout, stderr, err := runClient(ctx, a.Script(), "SBATCH_WAIT=", "sbatch", append(a.arguments(), "--parsable")...)
	ids := jobLine.FindAllStringSubmatch(stdout, -1)
	switch {
	case len(ids) > 0:
		last := ids[len(ids)-1]
		return SlurmJob{ID: last[1], Cluster: last[2]}, stderr, nil
	case ctx.Err() != nil:
		return SlurmJob{}, "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return SlurmJob{}, "", fmt.Errorf("sbatch is not on the PATH: run this on a login node of the cluster, or leave out %s to solve on this machine", setting.Name("slurm"))
	case err == nil:
		return SlurmJob{}, "", fmt.Errorf("sbatch gave no job id:\n%s", strings.TrimSpace(stdout+"\n"+stderr))
	case strings.Contains(stderr, "Invalid job array specification"):
		stderr += "\nThe number of tasks must be below the cluster's MaxArraySize: see scontrol show config"
	}
	return SlurmJob{}, "", fmt.Errorf("sbatch refused the job array:\n%s", cmp.Or(stderr, err.Error()))
}

// CancelCommand returns the shell command that cancels the job.
func (j SlurmJob) CancelCommand() string { return Quote(j.onCluster("scancel", j.ID)...) }

func (j SlurmJob) onCluster(args ...string) []string {
	if j.Cluster != "" {
		return append(args, "--clusters="+j.Cluster)
	}
	return args
}

// A SlurmTask is one member of an array.
type SlurmTask struct {
	Index int
	State string // Slurm's name, such as RUNNING or TIMEOUT
}

var endStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

// Ended reports whether the task has left the queue, well or badly.
func (t SlurmTask) Ended() bool { return slices.Contains(endStates, t.State) }

// The pause between looks at the queue grows, to spare a shared controller, but
// stays well below the five minutes for which Slurm remembers a task by default.
const (
	firstPause   = 250 * time.Millisecond
	longestPause = 30 * time.Second
	maxFailures  = 15 // in a row: over two minutes, in which a controller can restart
)

// Wait returns once no task is queued or running, with those whose end it saw,
// in order. It calls progress after each look at the queue. An error, ctx's
// included, leaves the job as it is.
func (j SlurmJob) Wait(ctx context.Context, progress func(ended, left int)) ([]SlurmTask, error) {
	return j.wait(ctx, firstPause, progress)
}

func (j SlurmJob) wait(ctx context.Context, pause time.Duration, progress func(ended, left int)) ([]SlurmTask, error) {
	seen := map[int]SlurmTask{}
	for failures := 0; ; pause = min(pause*3/2, longestPause) {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
		tasks, err := j.tasks(ctx)
		if err != nil {
			failures++
			if ctx.Err() == nil && (failures == maxFailures || errors.Is(err, exec.ErrNotFound)) {
				return nil, err
			}
			continue
		}
		failures = 0
		left := 0
		for _, task := range tasks {
			seen[task.Index] = task
			if !task.Ended() {
				left++
			}
		}
		var ended []SlurmTask
		for _, task := range seen {
			if task.Ended() {
				ended = append(ended, task)
			}
		}
		progress(len(seen)-left, left)
		if left == 0 {
			slices.SortFunc(ended, func(a, b SlurmTask) int { return a.Index - b.Index })
			return ended, nil
		}
	}
}

// tasks lists the tasks that Slurm still remembers.
func (j SlurmJob) tasks(ctx context.Context) ([]SlurmTask, error) {
	// SQUEUE_* variables are the user's filters, which could hide the job.
	stdout, stderr, err := runClient(ctx, "", "SQUEUE_", "squeue",
		j.onCluster("--jobs="+j.ID, "--all", "--array", "--states=all", "--noheader", "--format=task %K %T")...)
	switch {
	case err != nil && strings.Contains(stderr, "Invalid job id"):
		return nil, nil
	case err != nil && stderr != "":
		return nil, fmt.Errorf("squeue failed: %s", stderr)
	case err != nil:
		return nil, fmt.Errorf("squeue failed: %w", err)
	}
	var tasks []SlurmTask
	for line := range strings.Lines(stdout) {
		fields := strings.Fields(line)
		if len(fields) != 3 || fields[0] != "task" {
			continue // such as the name of the cluster
		}
		index, err := strconv.Atoi(fields[1])
		if err != nil {
			return nil, fmt.Errorf("squeue lists %q, which is not a task of an array", strings.TrimSpace(line))
		}
		tasks = append(tasks, SlurmTask{index, fields[2]})
	}
	return tasks, nil
}

// runClient runs a Slurm command without the variables that begin with unset.
func runClient(ctx context.Context, stdin, unset, program string, args ...string) (stdout, stderr string, err error) {
	var out, messages bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, unset) })
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &out, &messages
	cmd.WaitDelay = time.Second // a wrapper's children may keep the pipes open
	err = cmd.Run()
	return out.String(), strings.TrimSpace(messages.String()), err
}
