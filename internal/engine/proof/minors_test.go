package proof

import "testing"

func TestLevelsAreNoLargerThanTheirCandidates(t *testing.T) {
	e := Minors{Supports: Supports{Places: 2}}
	e.reserve(1, 500)
	e.Places = 20
	e.reserve(30, 22)
	for level, m := range e.levels[1:] {
		if m.Rows != 22 {
			t.Errorf("level %d has %d rows for 22 candidates", level+1, m.Rows)
		}
	}
}
