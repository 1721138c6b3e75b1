package request

import (
	"context"
	"errors"
	"os"

	"github.com/ellzero/ellzero/internal/app/report"
)

// OutputSection is the title of the section to which a front end adds its own ways of showing a report.
const OutputSection = "Output"

// An Output is the file, if any, to which a report is saved.
type Output struct {
	Path string
	file *report.File
}

// Settings describes the output of reports of kind's type.
func (o *Output) Settings(kind report.Report) []Setting {
	return []Setting{
		{Name: "output", Shorthand: "o", Value: verbatim(&o.Path), File: OutputFile,
			Help: "also write the result to a " + report.Endings(kind) + " `FILE`"},
	}
}

// Prepare checks that the file can be written, so that a long solve does not end in a refusal.
func (o *Output) Prepare(kind report.Report, inputs []string) (err error) {
	switch o.Path {
	case "":
		return nil
	case "-":
		return errorf("{output} takes a %s file: for standard output use {json}", report.Endings(kind))
	}
	for _, input := range inputs {
		if sameFile(input, o.Path) {
			return errorf("{output} would overwrite the input %s: choose another name", input)
		}
	}
	if o.file, err = report.NewFile(o.Path, kind); err != nil {
		return errorf("{output}: %w", err)
	}
	return nil
}

// Save writes the report. An interrupt with nothing to show keeps the earlier file.
func (o *Output) Save(ctx context.Context, result *Outcome, env Env) error {
	if o.file == nil || !result.Solved && ctx.Err() != nil {
		return nil
	}
	err := o.file.Save(result.Report, env.Spelling)
	if errors.Is(err, report.ErrNoSolution) {
		env.Warn(err.Error())
		return nil
	}
	return err
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
