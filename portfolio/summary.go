package portfolio

import (
	"fmt"
	"slices"

	"github.com/ellzero/ellzero/internal/solve/wording"
)

func init() { wording.Register(describe) }

// A topic orders the facts of a report. Within one they follow the list of rules.
type topic int

const (
	onAim topic = iota
	onSides
	onHoldings
	onGroups
	onRisk
	onReturns
	onTrades
	topics
)

// A summary collects the words of the rules.
type summary struct {
	wording.Style
	facts  [topics][]wording.Fact
	groups []wording.Group
}

func (s *summary) add(on topic, label, format string, args ...any) {
	s.facts[on] = append(s.facts[on], wording.Fact{Label: label, Value: fmt.Sprintf(format, args...)})
}

func describe(m Mandate, style wording.Style) wording.Description {
	s := &summary{Style: style}
	for _, r := range rules {
		r.describe(m, s)
	}
	return wording.Description{Facts: slices.Concat(s.facts[:]...), Groups: s.groups, Subject: m.subject()}
}

// subject names the portfolios among which a conflict is sought.
func (m *Mandate) subject() string {
	switch {
	case m.fullyInvested() && m.anyShorts():
		return "fully invested portfolio"
	case m.fullyInvested():
		return "fully invested, long-only portfolio"
	case m.anyShorts():
		return "portfolio"
	}
	return "long-only portfolio"
}

// nonzero returns nil for a field whose zero value means no limit.
func nonzero[T int | float64](v T) *T {
	if v == 0 {
		return nil
	}
	return &v
}
