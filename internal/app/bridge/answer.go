package bridge

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// answer runs the call. It renders the report in every format at once, so that
// the caller's result needs no process and nothing is kept here.
func (c *call) answer(ctx context.Context, configure Configure) (r reply) {
	var heard listener
	defer func() {
		if cause := recover(); cause != nil {
			r = reply{Failure: fault, Message: fmt.Sprintf("%v\n\n%s", cause, debug.Stack())}
		}
		r.Warnings = heard.all()
	}()
	outcome, err := c.run(ctx, configure, &heard)
	switch {
	case errors.Is(err, context.Canceled):
		r.Failure = interrupted
	case err != nil:
		r.Failure, r.Message = badInput, setting.Spell(strings.TrimSpace(err.Error()), Spell)
	}
	if outcome == nil {
		return r
	}
	r.Solved = outcome.Solved
	if r.Parts, err = render(outcome.Report, c.style()); err != nil {
		return reply{Failure: fault, Message: err.Error()}
	}
	return r
}

func (c *call) run(ctx context.Context, configure Configure, observer request.Observer) (_ *request.Outcome, err error) {
	if c.refusal != nil {
		return nil, c.refusal
	}
	defer os.Chdir(os.TempDir()) //nolint:errcheck // only so that Windows lets the caller remove its folder
	if c.Folder != "" {
		if err := os.Chdir(c.Folder); err != nil {
			return nil, err
		}
	}
	if c.Config != "" {
		if c.Request, err = configure(c.Request, c.Config); err != nil {
			return nil, err
		}
	}
	env := request.Env{Observer: observer, Spelling: Spell}
	if c.Stdin != "" {
		env.Stdin = strings.NewReader(c.Stdin)
	}
	return c.Run(ctx, env)
}

// style is that of the files which the request itself writes.
func (c *call) style() report.Style {
	style := report.Style{Spelling: Spell}
	if titles := c.Settings["title"]; len(titles) > 0 {
		style.Title = titles[len(titles)-1]
	}
	if about, err := request.Describe(c.Command); err == nil {
		files, _ := about.Files(c.Request) // the run has passed the same check
		style.Inputs = files.Inputs
	}
	return style
}

func render(r report.Report, style report.Style) (parts []part, failures error) {
	add := func(format string, content []byte, err error) {
		if err == nil {
			parts = append(parts, part{format, len(content), content})
		} else if !errors.Is(err, report.ErrNoSolution) {
			failures = errors.Join(failures, fmt.Errorf("the report as %s: %w", format, err))
		}
	}
	add("text", report.Text(r, Spell), nil)
	content, err := report.JSON(r, Spell)
	add("json", content, err)
	content, err = report.CSV(r)
	add("csv", content, err)
	if report.HasHTML(r) {
		content, err = report.HTML(r, style)
		add("html", content, err)
	}
	return parts, failures
}

// A listener keeps the warnings of a run, and shows no progress.
type listener struct {
	mu       sync.Mutex // reading may go on after an interrupt
	warnings []string
}

func (l *listener) Warn(warnings ...string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.warnings = append(l.warnings, warnings...)
}

func (l *listener) all() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return setting.Spelling(Spell).All(l.warnings)
}

func (*listener) Watch() (func(ellzero.Progress), func()) { return nil, func() {} }
func (*listener) Tally(string) (func(int, int), func())   { return nil, func() {} }
