// Package report writes results as text for people and as JSON and CSV for programs.
//
// Its advice, and the warnings that it is given, mention settings. Each format that
// holds such messages takes the front end's spelling, and applies it before any
// layout or escaping.
package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

// A Report is the outcome of one command.
type Report interface {
	text(*page)
	object(setting.Spelling) any
	// rows returns the solution as a table with a header, or nil if there is none.
	rows() [][]string
}

// Text returns the report for a terminal.
func Text(r Report, spell setting.Spelling) []byte {
	p := page{spell: spell}
	r.text(&p)
	return p.Bytes()
}

// JSON returns the report as one object, with numbers at full precision.
func JSON(r Report, spell setting.Spelling) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(r.object(spell))
	return b.Bytes(), err
}

// CSV returns the solution as a table, or ErrNoSolution.
func CSV(r Report) ([]byte, error) {
	rows := r.rows()
	if rows == nil {
		return nil, ErrNoSolution
	}
	var b bytes.Buffer
	err := csv.NewWriter(&b).WriteAll(rows)
	return b.Bytes(), err
}

// textCell keeps a spreadsheet from running a user's text as a formula.
func textCell(s string) string {
	if s != "" && strings.IndexByte("=+-@\t\r\n", s[0]) >= 0 {
		return "'" + s
	}
	return s
}

// numberCell writes v in full, with an exponent where that is shorter.
func numberCell(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// figureCell is blank for a figure that is not known.
func figureCell(v float64) string {
	if !check.IsFinite(v) {
		return ""
	}
	return numberCell(v)
}
