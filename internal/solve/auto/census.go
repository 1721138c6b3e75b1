package auto

import (
	"math"
	"slices"
)

// enoughRepeats is the number of starts that must end at the best point, at effort 1, to end a run.
const enoughRepeats = 8

// A census counts the local minima at which starts have ended, to judge whether
// more starts would find others. Minima differ only if they have one pattern and
// two values: the neighbours, not the starts, are what explores the patterns.
type census struct {
	minima map[string][]minimum // by pattern
	rivals int                  // the minima beyond the first of each pattern
}

type minimum struct {
	value  float64
	visits int
}

// add counts a start that ended at l.
func (c *census) add(l *local) {
	known := c.minima[l.pattern]
	i := slices.IndexFunc(known, func(m minimum) bool {
		return math.Abs(m.value-l.Value) <= sameValue*math.Abs(l.Value)+sameDepth*l.depth
	})
	if i >= 0 {
		known[i].visits++
		return
	}
	c.rivals += min(len(known), 1)
	c.minima[l.pattern] = append(known, minimum{l.Value, 1})
}

// complete reports whether starts keep ending at the best minimum, or are so many
// for the w minima found that less than half a minimum is expected to be left:
// w(n − 1)/(n − w − 2) < w + ½ (Boender and Rinnooy Kan, "Bayesian stopping rules
// for multistart global optimization methods").
func (c *census) complete(starts int, effort float64) bool {
	best := minimum{value: math.Inf(1)}
	for _, minima := range c.minima {
		for _, m := range minima {
			if m.value < best.value || m.value == best.value && m.visits > best.visits {
				best = m
			}
		}
	}
	w := 1 + c.rivals
	return w == 1 || starts > 2*w*w+3*w+2 || float64(best.visits) >= effort*enoughRepeats
}
