package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
)

// JobState says how far a job of a batch has come.
type JobState string

// The states of a job.
const (
	JobDone    JobState = "done"    // it has a result, which may be that there is no solution
	JobFailed  JobState = "failed"  // it ended in an error
	JobMissing JobState = "missing" // it has not ended since its arguments or inputs last changed
)

// A Job is a row in the summary of a batch.
type Job struct {
	ID        string   `json:"id"`
	Line      int      `json:"line"`
	State     JobState `json:"state"`
	Status    string   `json:"status,omitempty"` // of its result
	Objective *float64 `json:"objective,omitempty"`
	Warnings  int      `json:"warning_count,omitempty"`
	Error     string   `json:"error,omitempty"` // as its result stores it, with the settings spelt

	Account *JobAccount     `json:"account,omitempty"`
	Holdout *holdoutFigures `json:"holdout,omitempty"`
}

// Summarize fills in the job's row from its result, as [JSON] wrote it.
func (j *Job) Summarize(result json.RawMessage) {
	var r struct {
		Status    string
		Objective *float64
		Warnings  []string
		Orders    []struct{}
		Holdout   *holdoutFigures
		accountFigures
	}
	_ = json.Unmarshal(result, &r) // a failed job has none
	j.Status, j.Objective, j.Warnings, j.Account, j.Holdout = r.Status, r.Objective, len(r.Warnings), nil, r.Holdout
	if r.Orders != nil && r.Objective != nil {
		j.Account = &JobAccount{len(r.Orders), r.accountFigures}
	}
}

// Batch reports the state of every job in a file, or in a shard of it.
type Batch struct {
	Source, Dir string
	Shard       string // such as "2/8"; "" for all jobs
	Jobs        []Job
	Ran         int // how many of them ended in this run
	Elapsed     time.Duration
}

// Count returns the number of jobs in a state.
func (b Batch) Count(state JobState) int {
	n := 0
	for _, j := range b.Jobs {
		if j.State == state {
			n++
		}
	}
	return n
}

// listedJobs is how many jobs of one kind the text names.
const listedJobs = 10

func (b Batch) text(p *page) {
	source := b.Source
	if source == "-" {
		source = "standard input"
	}
	if b.Shard != "" {
		source = "shard " + b.Shard + " of " + source
	}
	p.fact("Batch", "%s in %s", phrase.Count(len(b.Jobs), "job"), source)
	p.fact("Results", "%s", b.Dir)
	if b.Ran > 0 {
		p.fact("This run", "%s in %s", phrase.Count(b.Ran, "job"), seconds(b.Elapsed))
	}
	statuses, warned := map[string]int{}, 0
	var unsolved, missing []string
	for _, j := range b.Jobs {
		if j.Status != "" {
			statuses[j.Status]++
		}
		if j.Status != "" && j.Status != "optimal" && j.Status != "feasible" {
			unsolved = append(unsolved, j.ID)
		}
		if j.State == JobMissing {
			missing = append(missing, j.ID)
		}
		warned += min(j.Warnings, 1)
	}
	rows := [][]string{{"State", "Jobs"}, nil, {"done", strconv.Itoa(b.Count(JobDone))}}
	for _, status := range slices.Sorted(maps.Keys(statuses)) {
		rows = append(rows, []string{"  " + status, strconv.Itoa(statuses[status])})
	}
	p.line("")
	p.table(append(rows, []string{"failed", strconv.Itoa(b.Count(JobFailed))}, []string{"missing", strconv.Itoa(len(missing))}))
	b.accountFacts(p)
	b.holdoutFacts(p)
	if warned+len(unsolved)+len(missing)+b.Count(JobFailed) > 0 {
		p.line("")
	}
	if warned > 0 {
		p.fact("Warnings", "in the results of %s", phrase.Count(warned, "job"))
	}
	p.jobIDs("No solution", unsolved)
	p.jobIDs("Missing", missing)
	b.failures(p)
}

func (p *page) jobIDs(label string, ids []string) {
	if len(ids) > 0 {
		p.fact(label, "%s", phrase.List(ids, listedJobs, listedJobs))
	}
}

func (b Batch) failures(p *page) {
	label, listed := "Failed", 0
	for _, j := range b.Jobs {
		if j.State != JobFailed {
			continue
		}
		if listed == listedJobs {
			p.fact("", "and %d more; %s or %s lists all", b.Count(JobFailed)-listed, setting.Name("json"), setting.To("output", "summary.csv"))
			return
		}
		p.fact(label, "%s: %s", j.name(), strings.Join(strings.Fields(j.Error), " "))
		label, listed = "", listed+1
	}
}

func (j Job) name() string {
	if j.ID == "" {
		return fmt.Sprintf("line %d", j.Line)
	}
	return fmt.Sprintf("%.60s (line %d)", j.ID, j.Line)
}

// JobEnded returns one line of a log on a job that has just ended.
func JobEnded(j Job) string {
	return j.name() + ": " + cmp.Or(j.Status, string(j.State))
}

func (b Batch) object(setting.Spelling) any {
	return struct {
		Format  int     `json:"format"`
		Shard   string  `json:"shard,omitempty"`
		Done    int     `json:"done"`
		Failed  int     `json:"failed"`
		Missing int     `json:"missing"`
		Ran     int     `json:"ran"`
		Seconds float64 `json:"seconds"`
		Jobs    []Job   `json:"jobs"`
	}{formatVersion, b.Shard, b.Count(JobDone), b.Count(JobFailed), b.Count(JobMissing), b.Ran, b.Elapsed.Seconds(), append([]Job{}, b.Jobs...)}
}

func (b Batch) rows() [][]string {
	rows := [][]string{{"id", "line", "state", "status", "objective", "warning_count", "error"}}
	accounts := slices.ContainsFunc(b.Jobs, func(j Job) bool { return j.Account != nil })
	if accounts {
		rows[0] = append(rows[0], accountHeadings...)
	}
	holdouts := slices.ContainsFunc(b.Jobs, func(j Job) bool { return j.Holdout != nil })
	if holdouts {
		rows[0] = append(rows[0], holdoutHeadings...)
	}
	for _, j := range b.Jobs {
		objective := ""
		if j.Objective != nil {
			objective = numberCell(*j.Objective)
		}
		row := []string{textCell(j.ID), strconv.Itoa(j.Line), string(j.State), textCell(j.Status), objective, strconv.Itoa(j.Warnings), textCell(j.Error)}
		if accounts {
			row = append(row, j.Account.cells()...)
		}
		if holdouts {
			row = append(row, j.Holdout.cells()...)
		}
		rows = append(rows, row)
	}
	return rows
}
