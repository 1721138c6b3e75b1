package report

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
)

// parts returns the markup of a page's two parts.
func parts(t *testing.T, r Report, style Style) (client, appendix string) {
	t.Helper()
	content, err := HTML(r, style)
	if err != nil {
		t.Fatal(err)
	}
	client, appendix, _ = strings.Cut(string(content), "<aside>")
	return client, appendix
}

func TestTheClientKeepsTheFactAndLosesTheFlag(t *testing.T) {
	flag := setting.To("missing", "drop")
	for text, want := range map[string]string{
		"2.5% of dates are left out; " + flag + " keeps them":           "2.5% of dates are left out",
		"A is new: it has 3 prices; so is B: try " + flag:               "A is new: it has 3 prices; so is B",
		"It is held. Try " + flag + ". It costs 1.5% (a year).":         "It is held. It costs 1.5% (a year).",
		"The fee (see " + flag + ") stops it; use " + flag + " or not.": "The fee stops it.",
		"A has a gap; use " + flag + " for J. P. Morgan":                "A has a gap",
		"in/p.csv: A has a gap":                                         "A has a gap",
		"p.csv: A has a gap; mend p.csv":                                "A has a gap",
		"prices: the prices are old":                                    "the prices are old",
		"the prices are old":                                            "the prices are old",
		flag + " has no effect":                                         "",
	} {
		if got := (divider{inputs: []string{"in/p.csv", "prices"}}).forClient(text); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestFilesAndSettingsAreNamedInTheAppendixAlone(t *testing.T) {
	warnings := []string{"secret.csv: A has a gap", setting.Name("seed") + " has no effect"}
	solved, unsolved, fitted, walked := holding("A"), holding(), regression("x"), walk("x")
	unsolved.Status, unsolved.Method = ellzero.Unknown, "auto"
	solved.Warnings, unsolved.Warnings, fitted.Warnings, walked.Warnings = warnings, warnings, warnings, warnings
	solved.Data.Source, fitted.Source, walked.Data.Source = "secret.csv", "secret.csv", "secret.csv"
	style := Style{Spelling: func(name, _ string) string { return "FLAG" + name }, Inputs: []string{"dir/secret.csv"}}
	for _, r := range []Report{solved, unsolved, fitted, walked} {
		client, appendix := parts(t, r, style)
		for _, word := range []string{"secret", "FLAG", "Solved by", "½"} {
			if strings.Contains(client, word) {
				t.Errorf("%T tells the client of %s", r, word)
			}
		}
		if !strings.Contains(client, "<li>A has a gap</li><li>The appendix has 1 further note") ||
			!strings.Contains(appendix, "<li>secret.csv: A has a gap</li><li>FLAGseed has no effect</li>") {
			t.Errorf("%T loses a warning:\n%s\n%s", r, client, appendix)
		}
	}
}

func TestATitleStaysText(t *testing.T) {
	for title, want := range map[string]string{
		"</title><script>{{.}}": "&lt;/title&gt;&lt;script&gt;{{.}}", "a\nb\u202e": `a\nb\u202e`, " ": "Portfolio report",
	} {
		client, _ := parts(t, holding("A"), Style{Spelling: keyword, Title: title})
		if !strings.Contains(client, "<h1>"+want+"</h1>") || !strings.Contains(client, "<title>"+want) || !strings.Contains(client, "Portfolio report") {
			t.Errorf("%q gives %s", title, client)
		}
	}
}

func TestAWideGapIsSaidInWords(t *testing.T) {
	for gap, figure := range map[float64]bool{0.25: true, 0.75: false, 1: false, 30: false} {
		s, p := series{noun: "point"}, page{spell: keyword}
		s.add(ellzero.Feasible, gap)
		s.text(&p, "Solved")
		for _, text := range []string{s.finding().Text, p.String(), statusWords(ellzero.Feasible, gap), standing(1, 1-gap, gap), gapCell(gap)} {
			if strings.Contains(text, "%") != figure {
				t.Errorf("a gap of %g reads: %s", gap, text)
			}
		}
	}
}

func TestAPhoneShowsEveryFigureOfATable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		g, row := grid{Columns: []column{{"Asset", nameColumn}}}, []any{strings.Repeat("n", 1+rng.IntN(80))}
		for j := range 1 + rng.IntN(10) {
			g.Columns = append(g.Columns, column{"H", []columnKind{numberColumn, numberColumn + minor}[rng.IntN(2)]})
			row = append(row, strings.Repeat(whole(j), 2+rng.IntN(14)))
		}
		g.row(row...)
		f, width := g.Fitted(), 0
		for j, c := range g.Rows[0] {
			if f.places[j] == inLine {
				width += len(c.Text) + cellPadding
			}
			if (f.places[j] == underneath) != strings.Contains(f.Under(g.Rows[0]), c.Text) {
				t.Fatalf("%v: column %d is placed %q, over %s", row, j, f.places[j], f.Under(g.Rows[0]))
			}
		}
		if width > phoneRoom || f.Across() == 0 {
			t.Fatalf("%v takes %d characters as %q", row, width, f.places)
		}
	}
}

func TestLabelsThatWouldCollideAreThinned(t *testing.T) {
	for _, c := range []struct {
		text         string
		paper, phone []float64
	}{
		{"2020", []float64{10, 25, 40, 55, 70, 100}, []float64{10, 25, 40, 55, 70, 100}},
		{"Aug 2010", []float64{10, 25, 40, 55, 70, 100}, []float64{10, 40, 70}},
		{strings.Repeat("long ", 20), []float64{10, 40, 70}, []float64{40}},
	} {
		var ticks []mark
		for _, x := range []float64{10, 25, 40, 55, 70, 100} {
			ticks = append(ticks, mark{X: x, Text: c.text})
		}
		var paper, phone []float64
		for _, l := range axisLabels(ticks, 4) {
			if l.Text != "" {
				paper = append(paper, l.X)
			}
			if !l.Crowded {
				phone = append(phone, l.X)
			}
		}
		if !slices.Equal(paper, c.paper) || len(phone) == 0 || !slices.Equal(phone, c.phone) {
			t.Errorf("%s is shown at %v, and on a phone at %v", c.text, paper, phone)
		}
	}
}
