package holdings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
)

// All is the Options.Account that takes the accounts of a file as one.
const All = "all"

// chooseAccount returns the rows of one account. A column tells the accounts apart, or else the
// captions of the sections do. Orders cannot cross accounts, so several are never merged unasked.
func (r *reader) chooseAccount(sections []*section, wanted string) ([]row, error) {
	var rows []row
	var labels []string
	parts := map[string][]string{} // the number and the name of each
	for _, s := range sections {
		columns, label := withRole(s.titles, account), ""
		if len(columns) == 0 && (len(sections) > 1 || wanted != "") {
			label = s.caption
		}
		for _, i := range s.rows {
			var cells []string
			for _, j := range columns {
				cells = append(cells, r.t.Text(i, j))
			}
			row := row{section: s, i: i}
			if own := strings.TrimSpace(strings.Join(cells, " ")); own != "" && len(r.filled(i)) > 1 && !r.isTotal(row) {
				label, parts[own] = own, cells
			}
			row.account = label
			rows = append(rows, row)
			if label != "" {
				labels = appendNew(labels, label)
			}
		}
	}
	chosen := matching(labels, parts, wanted)
	switch flag := setting.Name("account"); {
	case strings.EqualFold(wanted, All) || wanted == "" && len(labels) <= 1:
		r.Account = strings.Join(labels, " and ")
		return rows, nil
	case len(labels) == 0:
		return nil, fmt.Errorf("%s names no accounts; leave out %s", r.File, flag)
	case wanted == "":
		return nil, fmt.Errorf("%s holds %d accounts, %s; choose one with %s, or take them as one with %s",
			r.File, len(labels), quoted(labels), flag, setting.To("account", All))
	case len(chosen) != 1:
		return nil, fmt.Errorf("%s: %s %q matches %s; give the name or number of one of %s",
			r.File, flag, wanted, phrase.Count(len(chosen), "account"), quoted(labels))
	}
	r.Account = chosen[0]
	return slices.DeleteFunc(rows, func(row row) bool { return row.account != r.Account }), nil
}

// matching returns the labels of which wanted is the name or the number, or else a part.
func matching(labels []string, parts map[string][]string, wanted string) []string {
	var whole, partly []string
	for _, label := range labels {
		if slices.ContainsFunc(append(parts[label], label), func(part string) bool { return strings.EqualFold(part, wanted) }) {
			whole = append(whole, label)
		}
		if strings.Contains(strings.ToLower(label), strings.ToLower(wanted)) {
			partly = append(partly, label)
		}
	}
	if len(whole) > 0 {
		return whole
	}
	return partly
}

func quoted(labels []string) string {
	const whole, shown = 8, 6
	return phrase.List(phrase.Quoted(labels), whole, shown)
}
