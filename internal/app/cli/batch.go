package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/batch"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
)

type batchCommand struct {
	console
	output request.Output
	batch  batch.Batch
	config config
	status bool
	slurm  slurmFlags
}

func (in *invocation) batchCommand() *cobra.Command {
	c := &batchCommand{console: console{invocation: in}, batch: batch.Batch{
		Program:  batch.Requests{Syntax: newJobSyntax(), Spelling: spellFlag},
		Spelling: spellInMessage,
	}}
	cmd := &cobra.Command{
		Use:   "batch JOBS --out DIR",
		Short: "Run many solves, and resume where a run stopped",
		Long: `Run the jobs in the JSON Lines file JOBS, and write each result to DIR/ID.json.
A line holds an id and the arguments of a solving command:

  {"id": "acct-1", "args": ["portfolio", "prices.csv", "-k", "30"]}

Paths in it are relative to the current folder, as on the command line.
Jobs share the cores and the parsed files, and a bad job fails alone.
A rerun skips the jobs that are done, unless their arguments or the content of
their input files changed. A job that proves there is no solution is done.

Exit codes: 0 all done, 1 some failed or missing, 2 bad usage, 130 interrupted.`,
		Example: `  ellzero batch jobs.jsonl --out results
  ellzero batch jobs.jsonl --out results --shard 2/8
  ellzero batch jobs.jsonl --out results --status -o summary.csv`,
		RunE: func(cmd *cobra.Command, files []string) error {
			files, err := c.config.apply(cmd, files)
			if err != nil {
				return err
			}
			return c.run(cmd.Context(), files)
		},
	}
	addFlags(cmd,
		section{"Batch", c.config.after(c.define)},
		section{"Slurm", c.slurm.define},
		section{"Summary", c.outputFlags(settingFlags(c.output.Settings(report.Batch{}), c.setOutput))})
	return cmd
}

func (c *batchCommand) define(f *pflag.FlagSet) {
	out := request.Setting{Name: "out", Value: request.Value{Kind: request.Text}, File: request.OutputFile, Help: "keep the results in the folder `DIR`"}
	settingFlags([]request.Setting{out}, func(_, dir string) error { c.batch.Dir = dir; return nil })(f)
	f.BoolVar(&c.status, "status", false, "print the summary of DIR, and solve nothing")
	f.Var(value(c.setShard), "shard", "take only part `I/N` of the jobs: every Nth, starting with job I, from 1")
	f.Var(wholeNumber(&c.batch.Threads, 0), "threads", "use at most `N` cores, and so run at most N jobs at once (default all)")
}

func (c *batchCommand) setOutput(_, path string) error {
	return c.output.Settings(report.Batch{})[0].Check(path)
}

func (c *batchCommand) setShard(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	count, errCount := strconv.Atoi(second)
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return errors.New("give I/N with I from 1 to N, such as 2/8")
	}
	c.batch.Shard = batch.Shard{Index: index, Count: count}
	return nil
}

func (c *batchCommand) run(ctx context.Context, files []string) error {
	if err := c.check(files); err != nil {
		return err
	}
	if c.slurm.given() {
		return c.runOnSlurm(ctx)
	}
	if c.status {
		return c.summarise(ctx, c.batch.Status)
	}
	var stop func()
	c.batch.Progress, stop = c.watchJobs()
	return c.summarise(ctx, func(ctx context.Context, jobs io.Reader) (report.Batch, error) {
		defer stop()
		return c.batch.Run(ctx, jobs)
	})
}

func (c *batchCommand) check(files []string) error {
	switch {
	case len(files) != 1:
		return fmt.Errorf("%d files given: give one that lists the jobs, as in ellzero batch jobs.jsonl --out results", len(files))
	case c.batch.Dir == "":
		return errors.New("--out is missing: name a folder for the results, such as --out results")
	}
	c.batch.Source, c.batch.Summaries = files[0], c.output.Paths
	for _, path := range c.output.Paths {
		if err := batch.CheckOutput(c.batch.Dir, path); err != nil {
			return fmt.Errorf("--output (-o): %w", err)
		}
	}
	if err := c.checkFlags(); err != nil {
		return err
	}
	return c.output.Prepare(report.Batch{}, files, c.stdin)
}

// deliver saves and prints a summary. If either fails, the other is still made.
func (c *batchCommand) deliver(ctx context.Context, summary report.Batch, done bool) error {
	outcome := &request.Outcome{Report: summary, Solved: done}
	return errors.Join(c.output.Save(ctx, outcome, c.env()), c.show(ctx, outcome))
}

// summarise gives the jobs file to pass, which is Batch.Run or Batch.Status,
// delivers its summary and sets the exit code.
func (c *batchCommand) summarise(ctx context.Context, pass func(context.Context, io.Reader) (report.Batch, error)) error {
	summary, err := c.readJobs(ctx, pass)
	if err != nil && summary.Ran == 0 {
		return err
	}
	return errors.Join(err, c.deliver(ctx, summary, summary.Count(report.JobDone) == len(summary.Jobs)))
}

func (c *batchCommand) readJobs(ctx context.Context, pass func(context.Context, io.Reader) (report.Batch, error)) (report.Batch, error) {
	jobs := c.stdin
	if path := c.batch.Source; path != "-" {
		file, err := request.Interruptible(ctx, func() (*os.File, error) { return os.Open(path) })
		if err != nil {
			return report.Batch{}, fmt.Errorf("cannot read the jobs: %w; check the path", err)
		}
		defer file.Close()
		jobs = file
	}
	return pass(ctx, interruptibleReader{ctx, jobs})
}

// An interruptibleReader does not wait on a pipe once ctx has ended.
type interruptibleReader struct {
	ctx context.Context
	in  io.Reader
}

func (r interruptibleReader) Read(p []byte) (int, error) {
	buffer := make([]byte, len(p)) // an abandoned read must not write to p
	n, err := request.Interruptible(r.ctx, func() (int, error) { return r.in.Read(buffer) })
	return copy(p, buffer[:n]), err
}
