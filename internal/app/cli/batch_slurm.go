package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/batch"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
)

// slurmLogs is the folder, within --out, of the tasks' logs.
const slurmLogs = "slurm-logs"

type slurmFlags struct {
	tasks             int // 0 without --slurm
	options           []string
	wait, printScript bool
}

func (s *slurmFlags) define(f *pflag.FlagSet) {
	f.Var(wholeNumber(&s.tasks, 1), "slurm", "submit the jobs as an array of `N` shards; --threads then asks for that many CPUs for each")
	sbatch := request.Setting{Name: "sbatch", Value: request.Value{Kind: request.Phrase, Repeatable: true},
		Help: "pass an `OPTION` on to sbatch, as in --sbatch=--time=30; repeatable"}
	settingFlags([]request.Setting{sbatch}, s.addOption)(f)
	f.BoolVar(&s.wait, "wait", false, "wait for the array to end, and print the summary")
	f.BoolVar(&s.printScript, "print-script", false, "print the script for sbatch, and submit nothing")
}

func (s *slurmFlags) addOption(_, option string) error {
	s.options = append(s.options, option)
	return batch.CheckSbatchOption(option)
}

func (s *slurmFlags) given() bool {
	return s.tasks > 0 || s.wait || s.printScript || len(s.options) > 0
}

func (c *batchCommand) checkSlurm() error {
	file, err := os.Stat(c.batch.Source)
	switch {
	case c.slurm.tasks == 0:
		return errors.New("--sbatch, --wait and --print-script need --slurm: give the number of tasks, such as --slurm 8")
	case c.batch.Shard.Count > 0:
		return errors.New("--slurm gives each task its own shard: leave out --shard")
	case c.status:
		return errors.New("--status submits nothing: leave out --slurm")
	case c.slurm.wait && c.slurm.printScript:
		return errors.New("--print-script submits nothing to --wait for: give one")
	case !c.slurm.wait && (c.json || len(c.output.Paths) > 0):
		return errors.New("--json and --output (-o) are for the summary: add --wait, or ask for it later with --status")
	case c.batch.Source == "-" || err == nil && !file.Mode().IsRegular():
		return errors.New("each Slurm task reads the jobs for itself: save them in a file that the nodes can see")
	}
	return nil
}

// runOnSlurm reads the jobs first, so that a bad file is refused at once and not
// after a night in the queue.
func (c *batchCommand) runOnSlurm(ctx context.Context) error {
	if err := c.checkSlurm(); err != nil {
		return err
	}
	before, err := c.readJobs(ctx, c.batch.Status)
	if err != nil {
		return err
	}
	if before.Count(report.JobDone) == len(before.Jobs) && !c.slurm.printScript {
		c.inform("Every job is done, so nothing was submitted.")
		if !c.slurm.wait {
			return nil
		}
		return c.deliver(ctx, before, true)
	}
	array, err := c.slurmArray(len(before.Jobs))
	if err != nil {
		return err
	}
	if c.slurm.printScript {
		return c.write([]byte(array.Script()))
	}

	job, warnings, err := array.Submit(ctx)
	if errors.Is(err, context.Canceled) {
		c.code = exitInterrupted
		c.say("ellzero: interrupted while submitting: see whether the array was accepted with squeue --me")
		return nil
	} else if err != nil {
		return err
	}
	if warnings != "" {
		c.inform(warnings)
	}
	c.inform(fmt.Sprintf("Submitted Slurm job %s, with logs in %s", job.ID, filepath.Join(c.batch.Dir, slurmLogs)))
	if c.slurm.wait {
		return c.awaitSlurm(ctx, job, array.Tasks)
	}
	c.inform(c.nextSteps(job))
	return c.write([]byte(job.ID + "\n"))
}

// slurmArray also makes the folder of the logs, without which Slurm fails each task in silence.
func (c *batchCommand) slurmArray(jobs int) (batch.SlurmArray, error) {
	program, errProgram := os.Executable()
	dir, errDir := os.Getwd()
	if errDir == nil {
		dir, errDir = filepath.EvalSymlinks(dir) // so that a ".." in --out can be joined to it
	}
	if err := errors.Join(errProgram, errDir); err != nil {
		return batch.SlurmArray{}, fmt.Errorf("cannot tell the tasks where to run: %w", err)
	}
	logs := filepath.Join(c.batch.Dir, slurmLogs)
	if err := os.MkdirAll(logs, 0o777); err != nil {
		return batch.SlurmArray{}, fmt.Errorf("--out: %w; choose a folder that can be written to", err)
	}
	if !filepath.IsAbs(logs) {
		logs = filepath.Join(dir, logs)
	}
	options := c.slurm.options
	if c.batch.Threads > 0 {
		options = slices.Insert(options, 0, fmt.Sprintf("--cpus-per-task=%d", c.batch.Threads))
	}
	return batch.SlurmArray{
		Tasks:   max(1, min(c.slurm.tasks, jobs)),
		Command: slices.Concat([]string{program}, c.batchArguments(), []string{"--verbose"}),
		Dir:     dir,
		LogDir:  logs,
		Options: options,
	}, nil
}

func (c *batchCommand) batchArguments() []string {
	source := c.batch.Source
	if strings.HasPrefix(source, "-") {
		source = "./" + source
	}
	return []string{"batch", source, "--out", c.batch.Dir}
}

func (c *batchCommand) nextSteps(job batch.SlurmJob) string {
	return fmt.Sprintf("For the summary:  ellzero %s --status\nTo cancel:        %s", batch.Quote(c.batchArguments()...), job.CancelCommand())
}

func (c *batchCommand) awaitSlurm(ctx context.Context, job batch.SlurmJob, shards int) error {
	show, stop := c.Tally("tasks ended")
	shown := -1
	tasks, err := job.Wait(ctx, func(ended, left int) {
		if show != nil && ended != shown {
			show(ended, ended+left)
			shown = ended
		}
	})
	stop()
	if err != nil {
		goesOn := fmt.Sprintf("Slurm job %s goes on.\n%s", job.ID, c.nextSteps(job))
		if ctx.Err() == nil {
			return fmt.Errorf("%w\nStopped waiting, but %s", err, goesOn)
		}
		c.code = exitInterrupted
		c.say("ellzero: stopped waiting, but " + goesOn)
		return nil
	}
	return c.summarise(ctx, func(ctx context.Context, jobs io.Reader) (report.Batch, error) {
		summary, err := c.batch.Status(ctx, jobs)
		if err == nil {
			c.explainMissing(summary, job, tasks, shards)
		}
		return summary, err
	})
}

// explainMissing names the tasks that left jobs undone. Slurm's state alone
// does not tell, since a task also fails when one of its jobs does.
func (c *batchCommand) explainMissing(summary report.Batch, job batch.SlurmJob, tasks []batch.SlurmTask, shards int) {
	const listed = 10
	missing, states := make([]int, shards+1), map[int]string{}
	for position, j := range summary.Jobs {
		if j.State == report.JobMissing {
			missing[position%shards+1]++
		}
	}
	for _, task := range tasks {
		states[task.Index] = " as " + task.State
	}
	unfinished := 0
	for index, count := range missing {
		if count == 0 {
			continue
		}
		unfinished++
		if unfinished > listed {
			continue
		}
		log := filepath.Join(c.batch.Dir, slurmLogs, fmt.Sprintf("%s_%d.log", job.ID, index))
		advice := "see " + log
		if _, err := os.Stat(log); err != nil {
			advice = "it left no log in --out, so it may not have started, or its node may not see that folder"
		}
		c.say(fmt.Sprintf("ellzero: task %d ended%s with %d of its jobs missing: %s", index, states[index], count, advice))
	}
	if unfinished > listed {
		c.say(fmt.Sprintf("ellzero: and %d more tasks", unfinished-listed))
	}
	if unfinished > 0 {
		c.say("Run the same command again to solve only what is left.")
	}
}

func (c *batchCommand) inform(message string) {
	if !c.quiet {
		c.say(message)
	}
}
