package request

import (
	"io"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/mps"
)

// An Env is what a front end lends to a run. The zero value reads files, uses
// every core and shows nothing.
type Env struct {
	Observer
	Spelling   setting.Spelling // of the settings that a saved report mentions; nil leaves their names bare
	Stdin      io.Reader        // what the input "-" reads
	Store      Store            // stands in for the file system if not nil
	MaxThreads int              // caps the setting threads if positive
	// AllOrNothing makes an interrupt an error. Otherwise it yields the best answer so far.
	AllOrNothing bool
}

// A Store opens inputs, such as from a cache.
type Store interface {
	table.Source
	// Model returns a model to which the caller may add limits and costs.
	Model(path string) (*mps.Model, error)
}

// An Observer follows a run. A show function may be nil, and is not called after its stop.
type Observer interface {
	// Warn hears of warnings as they arise. The report repeats those about the data and the solve.
	Warn(warnings ...string)
	// Watch is called before a single solve.
	Watch() (show func(ellzero.Progress), stop func())
	// Tally is called before a series of solves, such as the "points" of a frontier.
	Tally(things string) (show func(done, total int), stop func())
}

func bareName(name, value string) string { return strings.TrimSpace(name + " " + value) }

type unobserved struct{}

func (unobserved) Warn(...string)                          {}
func (unobserved) Watch() (func(ellzero.Progress), func()) { return nil, func() {} }
func (unobserved) Tally(string) (func(int, int), func())   { return nil, func() {} }
