package request

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/ellzero/ellzero/internal/app/report"
)

// OutputSection is the title of the section to which a front end adds its own ways of showing a report.
const OutputSection = "Output"

// An Output is the files, if any, to which a report is saved.
type Output struct {
	Paths []string
	files []*report.File
	// orders says that a CSV is acted on, so that an earlier one may outlast no run.
	orders bool
	style  report.Style
}

// Settings describes the output of reports of kind's type.
func (o *Output) Settings(kind report.Report) []Setting {
	settings := []Setting{
		{Name: "output", Shorthand: "o", Value: fileList(&o.Paths), File: OutputFile,
			Help: "also write the result to a " + report.Endings(kind) + " `FILE`; repeatable"},
	}
	if report.HasHTML(kind) {
		settings = append(settings, Setting{Name: "title", Value: verbatim(&o.style.Title), Help: "head an .html report with this `TEXT`"})
	}
	return settings
}

// Prepare checks that every file can be written, so that a long solve does not end in a refusal.
func (o *Output) Prepare(kind report.Report, inputs []string, stdin io.Reader) error {
	o.style.Inputs = inputs
	for _, path := range o.Paths {
		if path == "-" {
			return errorf("{output} takes a %s file: for standard output use {json}", report.Endings(kind))
		}
		if err := spareInputs(path, inputs, stdin); err != nil {
			return errorf("{output} %w", err)
		}
		file, err := report.NewFile(path, kind)
		if err != nil {
			return errorf("{output}: %w", err)
		}
		o.files = append(o.files, file)
	}
	return nil
}

// Save writes the report to each file that it can. An earlier solution is set aside
// if there is none to replace it, but an interrupt with nothing to show keeps the earlier files.
func (o *Output) Save(ctx context.Context, result *Outcome, env Env) (failures error) {
	if !result.Solved && ctx.Err() != nil {
		o.withdrawOrders(env)
		return nil
	}
	o.style.Spelling = env.Spelling
	for k, file := range o.files {
		err := file.Save(result.Report, o.style)
		if errors.Is(err, report.ErrNoSolution) {
			env.Warn(err.Error())
			var note string
			if note, err = report.SetAside(o.Paths[k]); note != "" {
				env.Warn(note)
			}
		}
		failures = errors.Join(failures, err)
	}
	return failures
}

// withdrawOrders sets aside the earlier orders of a run that saves nothing.
// A front end that wants all or nothing sees to the files of a failed run itself.
func (o *Output) withdrawOrders(env Env) {
	for _, path := range o.Paths {
		if !o.orders || env.AllOrNothing || !strings.EqualFold(filepath.Ext(path), ".csv") {
			continue
		}
		if note, err := report.SetAside(path); err != nil {
			env.Warn(err.Error())
		} else if note != "" {
			env.Warn(note)
		}
	}
}

// warnOfEarlier names the files that a failed run leaves as they were. A slip in a flag should move no file.
func (o *Output) warnOfEarlier(env Env) {
	for _, path := range o.Paths {
		if _, err := os.Stat(path); err == nil {
			env.Warn(path + " was not written, and still holds an earlier result")
		}
	}
}

// spareInputs refuses an output that is one of the inputs, however either is spelt or linked.
func spareInputs(output string, inputs []string, stdin io.Reader) error {
	target, err := os.Stat(output)
	if err != nil {
		return nil //nolint:nilerr // there is nothing to overwrite
	}
	for _, input := range inputs {
		source, err := os.Stat(input)
		if redirected, ok := stdin.(*os.File); ok && input == "-" {
			source, err = redirected.Stat()
		}
		if err == nil && os.SameFile(source, target) {
			return fmt.Errorf("would overwrite the input %s: choose another name", input)
		}
	}
	return nil
}
