package cli

import (
	"fmt"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/app/report"
)

// refresh is the time between looks at a solve's progress. A solve that ends
// sooner draws nothing on a terminal.
const refresh = 200 * time.Millisecond

// Watch shows the progress of a solve until stop is
// called: as a log with -v, or else as one changing line on a terminal. The
// solver only stores its state, so a slow terminal cannot hold it up.
func (s *console) Watch() (store func(ellzero.Progress), stop func()) {
	var show func(latest *ellzero.Progress, last bool)
	if s.verbose {
		show = s.progressLog()
	} else if f := s.terminal(); f != nil {
		show = progressLine(f)
	} else {
		return nil, func() {}
	}
	var (
		latest  atomic.Pointer[ellzero.Progress]
		watcher sync.WaitGroup
		done    = make(chan struct{})
	)
	latest.Store(&ellzero.Progress{Objective: math.Inf(1)})
	watcher.Go(func() {
		for ticks := time.Tick(refresh); ; {
			select {
			case <-ticks:
				show(latest.Load(), false)
			case <-done:
				show(latest.Load(), true)
				return
			}
		}
	})
	store = func(p ellzero.Progress) { latest.Store(&p) }
	return store, func() { close(done); watcher.Wait() }
}

// terminal returns stderr if progress may be drawn on it, or else nil.
func (s *console) terminal() *os.File {
	if f, ok := s.stderr.(*os.File); ok && !s.quiet && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		return f
	}
	return nil
}

func (s *console) progressLog() func(*ellzero.Progress, bool) {
	var shown *ellzero.Progress
	return func(latest *ellzero.Progress, last bool) {
		if latest != shown && (!last || latest.Elapsed > 0) {
			s.say(report.Progress(*latest))
		}
		shown = latest
	}
}

// progressLine redraws with spaces and a carriage return, which every terminal knows.
func progressLine(terminal *os.File) func(*ellzero.Progress, bool) {
	began, drawn := time.Now(), false
	return func(latest *ellzero.Progress, last bool) {
		width, _, err := term.GetSize(int(terminal.Fd()))
		if err != nil || width < 2 {
			width = helpWidth
		}
		line := ""
		if !last {
			now := *latest
			now.Elapsed, drawn = time.Since(began), true
			line = report.Progress(now) + "  (Ctrl-C stops)"
		}
		if drawn {
			_, _ = fmt.Fprintf(terminal, "\r%-*.*s\r", width-1, width-1, line)
		}
	}
}

// Tally shows how many solves are done until stop is called: as a log with -v,
// or else as one changing line on a terminal.
func (s *console) Tally(things string) (show func(done, total int), stop func()) {
	switch {
	case s.verbose:
		return func(done, total int) { s.say(fmt.Sprintf("%d of %d %s", done, total, things)) }, func() {}
	case s.terminal() == nil:
		return nil, func() {}
	}
	line := ""
	show = func(done, total int) {
		line = fmt.Sprintf("%d of %d %s  (Ctrl-C stops)", done, total, things)
		_, _ = fmt.Fprintf(s.stderr, "\r%s\r", line)
	}
	return show, func() { _, _ = fmt.Fprintf(s.stderr, "\r%*s\r", len(line), "") }
}
