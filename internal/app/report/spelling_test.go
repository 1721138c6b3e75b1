package report

import (
	"html"
	"strconv"
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
)

func TestSettingsAreSpeltBeforeEscaping(t *testing.T) {
	warning := setting.To("input", "prices")
	unsolved, fitted, walked := holding(), regression("x"), walk("x")
	unsolved.Status, unsolved.Method, unsolved.Stop = ellzero.Unknown, "auto", ellzero.StopTimeLimit
	unsolved.Warnings, fitted.Warnings, walked.Warnings = []string{warning}, []string{warning}, []string{warning}
	expectSpelt := func(r Report, content []byte, err error, want string) {
		t.Helper()
		if got := string(content); err != nil || !strings.Contains(got, want) || setting.Spell(got, keyword) != got {
			t.Errorf("%T: want %s and no mark, got %v and\n%s", r, want, err, got)
		}
	}
	for _, r := range []Report{unsolved, fitted, walked} {
		content, err := JSON(r, keyword)
		expectSpelt(r, content, err, strconv.Quote(keyword("input", "prices")))
		content, err = HTML(r, Style{Spelling: keyword})
		expectSpelt(r, content, err, html.EscapeString(keyword("input", "prices")))
	}
	expectSpelt(unsolved, Text(unsolved, keyword), nil, keyword("time-limit", ""))
	content, err := HTML(unsolved, Style{Spelling: keyword})
	expectSpelt(unsolved, content, err, html.EscapeString(keyword("time-limit", "")))
}
