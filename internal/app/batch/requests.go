package batch

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// Requests is the Program that runs each job as a request.
type Requests struct {
	Syntax
	Spelling setting.Spelling // of the settings that a job's report mentions
}

// A Syntax reads a job's arguments.
type Syntax interface {
	// Parse returns the request, checked, and its files.
	Parse(args []string) (request.Request, Files, error)
	// MayWrite is a quick test that is true if the request would write any file.
	MayWrite(args []string) bool
}

// Files implements [Program].
func (p Requests) Files(args []string) (Files, error) {
	_, files, err := p.Parse(args)
	if slices.Contains(files.Inputs, "-") {
		return Files{}, errors.New("a job cannot read standard input (-): save the data to a file")
	}
	return files, err
}

// Run implements [Program]. An interrupted job runs again, so its files wait for the full answer.
func (p Requests) Run(ctx context.Context, args []string, threads int, cache *Cache) (json.RawMessage, error) {
	r, _, err := p.Parse(args)
	if err != nil {
		return nil, err
	}
	outcome, err := r.Run(ctx, request.Env{Spelling: p.Spelling, Store: sharedFiles{cache}, MaxThreads: threads, AllOrNothing: true})
	if err != nil {
		return nil, err
	}
	return report.JSON(outcome.Report, p.Spelling)
}
