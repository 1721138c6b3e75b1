package cli

import (
	"fmt"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/ellzero/ellzero/internal/app/report"
)

// watchJobs shows the jobs that have ended until stop is called: as a log with
// -v, or else as a bar on a terminal.
func (s *console) watchJobs() (show func(ended, total int, job *report.Job), stop func()) {
	terminal := s.terminal()
	switch {
	case s.verbose:
		return func(ended, total int, job *report.Job) {
			if job != nil {
				s.say(fmt.Sprintf("%d of %d  %s", ended, total, report.JobEnded(*job)))
			}
		}, func() {}
	case terminal == nil:
		return nil, func() {}
	}
	draw := func(line string) {
		width, _, err := term.GetSize(int(terminal.Fd()))
		if err != nil || width < 2 {
			width = helpWidth
		}
		_, _ = fmt.Fprintf(terminal, "\r%-*.*s\r", width-1, width-1, line)
	}
	var began, drawn time.Time
	failed := 0
	return func(ended, total int, job *report.Job) {
		if job == nil {
			began = time.Now()
		} else if job.State == report.JobFailed {
			failed++
		}
		if time.Since(drawn) >= refresh/4 {
			draw(jobBar(ended, failed, total, time.Since(began)))
			drawn = time.Now()
		}
	}, func() { draw("") }
}

func jobBar(ended, failed, total int, elapsed time.Duration) string {
	const width = 20
	line := fmt.Sprintf("[%-*s] %d of %d jobs", width, strings.Repeat("#", width*ended/total), ended, total)
	if failed > 0 {
		line += fmt.Sprintf(", %d failed", failed)
	}
	if ended > 0 {
		left := elapsed / time.Duration(ended) * time.Duration(total-ended)
		line += fmt.Sprintf(", %s left", left.Round(time.Second))
	}
	return line + "  (Ctrl-C stops)"
}
