package batch

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// survey gives each job of the shard its row in the summary, and passes on those
// that have to run. Names are claimed by the jobs of every shard, so that all
// shards agree on which of two colliding jobs is refused.
func (r *run) survey(ctx context.Context, jobs io.Reader, pending func(task) error) error {
	if info, err := os.Stat(r.Dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s: %s is a file; name a folder for the results", setting.Name("out"), r.Dir)
	}
	ids, outputs, position := claims{}, claims{}, -1
	read, written := readers{}, []output(nil)
	for j, err := range readJobs(jobs) {
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return fmt.Errorf("%s: %w", r.Source, err)
		}
		position++
		ours := r.Shard.has(position)
		t, refusal := task{Row: len(r.summary.Jobs), ID: j.id, Args: j.args}, claimID(ids, j)
		if refusal == nil && (ours || r.Program.MayWrite(j.args)) {
			t.Files, err = r.files(j, outputs)
		}
		read.add(j, t.Files, r.Program.MayWrite)
		if err != nil {
			t.Files, t.Fault = Files{}, r.message(err)
		}
		if !ours {
			continue
		}
		row := report.Job{Line: j.line, ID: j.id, State: report.JobMissing}
		if refusal == nil {
			refusal = r.examine(ctx, t, &row)
		}
		if refusal != nil {
			row.State, row.Error = report.JobFailed, r.message(refusal)
		}
		r.summary.Jobs = append(r.summary.Jobs, row)
		if refusal == nil && row.State != report.JobDone {
			for _, path := range t.Files.Outputs {
				written = append(written, output{path: path, row: t.Row})
			}
			if t.Fault != "" {
				written = append(written, r.earlierOutputs(ctx, t)...)
			}
			if err := pending(t); err != nil {
				return err
			}
		}
	}
	if position < 0 {
		return fmt.Errorf("%s holds no jobs; write one on each line, as in %s", r.Source, exampleLine)
	}
	for _, path := range r.Summaries {
		if outputs.claim(resolve(path), -1) > 0 {
			return fmt.Errorf("%s: a job writes %s already; choose another name", setting.Name("output"), path)
		}
	}
	// What a faulty job once wrote may be another's to write by now.
	written = slices.DeleteFunc(written, func(out output) bool { return out.earlier && outputs.claim(resolve(out.path), -1) != 0 })
	return cmp.Or(ctx.Err(), r.spareInputs(read, written))
}

// earlierOutputs lists the files that are still as the job's last run wrote them.
func (r *run) earlierOutputs(ctx context.Context, t task) (outputs []output) {
	old, _ := readRecord(r.resultPath(t.ID)) // examine has reported any error
	if old == nil {
		return nil
	}
	for _, then := range old.Outputs {
		if now, _ := new(hasher).digests(ctx, []string{then.Path}); slices.Contains(now, then) {
			outputs = append(outputs, output{then.Path, t.Row, true})
		}
	}
	return outputs
}

// claimID returns why the job can have no file of results, if so.
func claimID(ids claims, j job) error {
	if err := cmp.Or(j.fault, checkID(j.id)); err != nil {
		return err
	}
	if earlier := ids.claim(j.id, j.line); earlier != 0 {
		return fmt.Errorf("line %d has this id already; give each job its own, differing in more than letter case", earlier)
	}
	return nil
}

// files lists the job's files and claims its outputs.
func (r *run) files(j job, outputs claims) (Files, error) {
	files, err := contained(func() (Files, error) { return r.Program.Files(j.args) })
	if err != nil {
		return files, err
	}
	for _, path := range files.Outputs {
		if err := CheckOutput(r.Dir, path); err != nil {
			return files, err
		}
		if sameFile(path, r.Source) {
			return files, fmt.Errorf("%s is the jobs file; write to another", path)
		}
		if earlier := outputs.claim(resolve(path), j.line); earlier != 0 {
			return files, fmt.Errorf("line %d writes %s already; give each job files of its own", earlier, path)
		}
	}
	return files, nil
}

// examine fills in row from the job's record, if that still holds. It returns
// an error if the record may not be replaced.
func (r *run) examine(ctx context.Context, t task, row *report.Job) error {
	path := r.resultPath(t.ID)
	if r.leftovers != nil {
		r.leftovers.Remove(append([]string{path}, t.Files.Outputs...)...)
	}
	old, err := readRecord(path)
	switch {
	case err != nil:
		return err
	case t.Fault != "":
		row.State, row.Error = report.JobFailed, t.Fault
	case old != nil && r.holds(ctx, old, t):
		old.describe(row)
	}
	return nil
}

// holds reports whether a record is of the task as it is now. Files that cannot
// be read count as none, as they do in the record of that failure.
func (r *run) holds(ctx context.Context, old *record, t task) bool {
	if old.ID != t.ID || !slices.Equal(old.Args, t.Args) {
		return false
	}
	inputs, err := r.inputs.digests(ctx, t.Files.Inputs)
	if !sameDigests(old.Inputs, inputs) {
		return false
	}
	if old.State == report.JobFailed {
		return true
	}
	outputs, _ := new(hasher).digests(ctx, t.Files.Outputs)
	return err == nil && sameDigests(old.Outputs, outputs)
}
