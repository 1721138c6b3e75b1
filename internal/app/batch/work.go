package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

// work runs the queue in order. A core does more on a job of its own than as a
// part of one, so a job has several only if there are fewer jobs than cores.
func (r *run) work(ctx context.Context, pending *queue) (fatal error) {
	if pending.length == 0 {
		return nil
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var mu sync.Mutex
	progress := func(job *report.Job) {
		if r.Progress != nil {
			r.Progress(r.summary.Ran, pending.length, job)
		}
	}
	progress(nil)
	cores := cmp.Or(r.Threads, runtime.GOMAXPROCS(0))
	workers := min(cores, pending.length)
	parallel.For(workers, pending.length, func(i int) {
		if ctx.Err() != nil {
			return
		}
		var outcome *record
		t, err := pending.pop()
		if err == nil {
			outcome, err = r.complete(ctx, t, (cores+i%workers)/workers)
		}
		mu.Lock()
		defer mu.Unlock()
		if err != nil {
			fatal = cmp.Or(fatal, err)
			stop()
		} else if outcome != nil {
			row := &r.summary.Jobs[t.Row]
			outcome.describe(row)
			r.summary.Ran++
			progress(row)
		}
	})
	return fatal
}

// complete runs a task and saves its record, which is nil if it was interrupted.
// An error is one that every other job would meet.
func (r *run) complete(ctx context.Context, t task, threads int) (*record, error) {
	defer r.cache.release(t.Files.Inputs)
	outcome := &record{Format: formatVersion, ID: t.ID, State: report.JobDone, Args: t.Args, Inputs: []digest{}}
	fail := func(err error) {
		outcome.State, outcome.Error, outcome.Result, outcome.Outputs = report.JobFailed, r.message(err), nil, nil
		for _, path := range r.stale[t.Row] {
			if note, err := report.SetAside(path); err != nil {
				outcome.Error += "; " + err.Error()
			} else if note != "" {
				outcome.Error += "; " + note
			}
		}
	}
	earlier := slices.DeleteFunc(slices.Clone(t.Files.Outputs), absent)
	err := r.solve(ctx, t, threads, outcome)
	if ctx.Err() != nil {
		return nil, nil //nolint:nilerr // an interrupt is no failure of the job
	}
	if err != nil {
		fail(err)
	} else {
		outcome.Stale = slices.DeleteFunc(earlier, func(path string) bool { return !absent(path) })
	}
	if err := outcome.write(r.resultPath(t.ID)); errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return nil, fmt.Errorf("%w; make room and run the batch again", err)
	} else if err != nil {
		fail(err)
	}
	return outcome, nil
}

func absent(path string) bool {
	_, err := os.Stat(path)
	return err != nil
}

// message returns err as a result stores it.
func (r *run) message(err error) string { return setting.Spell(err.Error(), r.Spelling) }

// solve fills in the record's files and result.
func (r *run) solve(ctx context.Context, t task, threads int, outcome *record) error {
	if fault := cmp.Or(t.Fault, r.refused[t.Row]); fault != "" {
		return errors.New(fault)
	}
	// The files are listed anew, as a pattern may match others by now.
	inputs := func() ([]digest, error) {
		files, err := r.Program.Files(t.Args)
		if err != nil {
			return nil, err
		}
		return r.inputs.digests(ctx, files.Inputs)
	}
	before, err := inputs()
	if err != nil {
		return err
	}
	outcome.Inputs = before
	if outcome.Result, err = contained(func() ([]byte, error) { return r.Program.Run(ctx, t.Args, threads, r.cache) }); err != nil {
		return err
	}
	if after, _ := inputs(); !slices.Equal(before, after) {
		return errors.New("an input file changed while the job ran; run the batch again")
	}
	outcome.Outputs, err = new(hasher).digests(ctx, t.Files.Outputs)
	return err
}

// contained turns a panic into an error, so that it ends one job and not all.
func contained[T any](work func() (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			headline, _, _ := strings.Cut(fmt.Sprint(cause), "\n")
			err = fmt.Errorf("internal error: %s; run the job's command alone for the details, and please report it", headline)
		}
	}()
	return work()
}
