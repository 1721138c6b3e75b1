package market

import (
	"math"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// The header of a data frame holds labels, which its author may have spelt in any
// way. So a label alone never takes a column from the assets: the values must agree.

// trustsLabels reports whether the header holds the labels of assets. An index's frame may list its fields.
func (s dataFile) trustsLabels() bool { return s.Labelled() && !s.isIndex && s.field == "" }

// beliesHeader reports whether column j, under a label for dates or volumes, has fractions, as they do not.
func (s dataFile) beliesHeader(j int) bool {
	return s.trustsLabels() && !s.everyValue(s.top, j, func(_ int, v float64) bool { return v == math.Trunc(v) })
}

// noteVolumes tells of the assets that a file would have had ignored as volumes.
func (s *dataFile) noteVolumes(r roles) {
	if !s.trustsLabels() || s.top != 1 {
		return
	}
	for _, j := range r.columns(valueRole) {
		if label := s.Text(0, j); knownFields[fold(label)].quantity == tradedVolume && !s.exclude.drop[label] {
			s.Notef("took %q for an asset; if it is none, leave it out with %s", label, setting.Name("exclude"))
		}
	}
}

// hasCodesAcross reports whether labels that could be dates are rather the codes of
// assets, as 2020 and 44444 are above numbered rows.
func (s dataFile) hasCodesAcross() bool {
	return s.Labelled() && s.Text(0, 0) == "" && s.IsNumber(1, 0) && strings.Trim(strings.Join(s.header(), ""), "0123456789") == ""
}

// splitLabels gives each part of the labels a row of header, if one part names fields.
// Otherwise the whole of a label names its asset.
func (s *dataFile) splitLabels() {
	split := *s
	if split.Table = s.Levels(); split.Table == nil {
		return
	}
	b, found := split.findBlock()
	for i := 0; found && i < b.first; i++ {
		if 2*b.countFields(i) >= len(b.values) {
			s.Table = split.Table
		}
	}
}
