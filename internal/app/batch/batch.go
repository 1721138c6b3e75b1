// Package batch runs the jobs of a JSON Lines file and keeps a result for each
// in a folder. The folder is all the state there is: a job is done when its
// result names its present arguments and the present content of its inputs.
// The jobs can also be shared among the tasks of a Slurm job array.
package batch

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// A Program knows what a job's arguments mean. Its methods are called from many goroutines.
type Program interface {
	// Files checks the arguments as far as it can without reading or writing.
	Files(args []string) (Files, error)
	// MayWrite is a quick test that is true if Files would list any output.
	MayWrite(args []string) bool
	// Run returns the job's result as a JSON object.
	Run(ctx context.Context, args []string, threads int, cache *Cache) (json.RawMessage, error)
}

// Files are the paths that a job may read and write.
type Files = request.Files

// A Shard is every Count-th job, starting with job Index, from 1. The zero value is all jobs.
type Shard struct{ Index, Count int }

func (s Shard) has(position int) bool { return s.Count == 0 || position%s.Count == s.Index-1 }

// A Batch says how to run a file of jobs.
type Batch struct {
	Program   Program
	Spelling  setting.Spelling // of the settings that a job's error mentions
	Source    string           // the path of the jobs file, for messages
	Dir       string           // of the results
	Summaries []string         // the paths to which the caller will save the summary
	Shard     Shard
	Threads   int // for all jobs together; 0 means every core
	// Progress, if set, hears of each job as it ends, one call at a time. It is
	// first called with no job, when the total that has to run is known.
	Progress func(ended, total int, job *report.Job)
}

// Status reads the jobs and tells the state of each. It solves and writes nothing.
func (b Batch) Status(ctx context.Context, jobs io.Reader) (report.Batch, error) {
	r := b.start()
	err := r.survey(ctx, jobs, func(task) error { return nil })
	return r.summary, err
}

// Run runs the jobs that are not done. If ctx ends while they run, or a fault
// such as a full disk stops them, the summary lists the rest as missing.
func (b Batch) Run(ctx context.Context, jobs io.Reader) (report.Batch, error) {
	began, r := time.Now(), b.start()
	var pending queue
	defer pending.close()
	r.leftovers = new(report.Leftovers)
	err := r.survey(ctx, jobs, func(t task) error {
		r.cache.expect(t.Files.Inputs)
		r.summary.Jobs[t.Row] = report.Job{Line: r.summary.Jobs[t.Row].Line, ID: t.ID, State: report.JobMissing}
		return pending.push(t)
	})
	if err == nil && pending.length > 0 {
		err = makeFolder(b.Dir)
	}
	if err != nil {
		return report.Batch{}, err
	}
	err = r.work(ctx, &pending)
	r.summary.Elapsed = time.Since(began)
	return r.summary, err
}

// A run is one pass over a batch.
type run struct {
	Batch
	summary   report.Batch
	inputs    hasher
	refused   map[int]string   // by row, why a job may not write its files
	stale     map[int][]string // by row, the files to set aside if the job fails
	cache     *Cache
	leftovers *report.Leftovers // nil if nothing may be changed
}

func (b Batch) start() *run {
	r := &run{Batch: b, cache: newCache(cacheBytes), summary: report.Batch{Source: b.Source, Dir: b.Dir}}
	if b.Shard.Count > 0 {
		r.summary.Shard = fmt.Sprintf("%d/%d", b.Shard.Index, b.Shard.Count)
	}
	return r
}

func (b Batch) resultPath(id string) string { return filepath.Join(b.Dir, id+resultEnding) }

// makeFolder also checks that it can be written to, before any job is solved for nothing.
func makeFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("%s: %w; choose a folder that can be written to", setting.Name("out"), err)
	}
	if _, err := report.NewPlace(filepath.Join(dir, ".trial")); err != nil {
		return fmt.Errorf("%s: %w", setting.Name("out"), err)
	}
	return nil
}
