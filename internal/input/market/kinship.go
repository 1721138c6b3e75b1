package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// A kinship is what the values of two columns say of their being fields of one asset.
type kinship uint8

const (
	unclear   kinship = iota
	together          // they move as one
	apart             // they are of one kind, and each goes its own way
	otherKind         // as a price and a return are, which no table of assets mixes
	silent            // one of them is empty or zero
)

// areOneAsset decides whether columns that are headed like fields belong to one
// asset. Where the headers could as well be names, as NET and PRC or "Gold Close"
// and "Gold Price" could, the values decide. bare says that no name stands beside the fields.
func (s dataFile) areOneAsset(fields []series, bare bool) (bool, error) {
	var doubted, unknown []series
	for _, f := range fields {
		key := fold(f.text)
		switch long := len(key) > longestTicker; {
		case s.asked(f.field), f.isNoTicker(), long && bare && slices.Contains(commonFields, key):
			return true, nil
		case f.quantity == unknownQuantity:
			unknown = append(unknown, f)
		case f.quantity == tradedVolume:
		case long && f.quantity != closingPrice && !f.isReturn():
			return true, nil
		default:
			doubted = append(doubted, f)
		}
	}
	if len(doubted) == 1 && doubted[0].text == strings.ToUpper(doubted[0].text) && len(fold(doubted[0].text)) <= longestTicker &&
		(2*len(unknown) >= len(fields) || !slices.Contains(commonFields, fold(doubted[0].text))) { // SLOT, AAPL and a volume
		doubted = append(doubted, unknown...)
	}
	if len(doubted) < 2 {
		return true, nil
	}
	lead := slices.IndexFunc(doubted, func(f series) bool { return f.isPrice() })
	if lead < 0 {
		lead = max(0, slices.IndexFunc(doubted, func(f series) bool { return f.isReturn() }))
	}
	var votes [silent + 1]int
	headers := make([]string, len(doubted))
	for k, f := range doubted {
		headers[k] = s.Text(0, f.column)
		if k != lead {
			votes[kinshipOf(s.pairs(doubted[lead].column, f.column))]++
		}
	}
	switch kin := votes[together] + votes[otherKind]; {
	case kin == 0 && votes[apart] > 0:
		return false, nil
	case kin > votes[apart] && (votes[apart] == 0 || votes[together] > 0), votes[apart]+votes[unclear] == 0:
		return true, nil
	}
	return false, fmt.Errorf("%s: the columns %s could be fields of one asset, or an asset each, and their values do not tell; "+
		"name the field to read with %s, or rename the columns if they are assets", s.Name, some(headers), setting.Name("field"))
}

// isStranger reports whether f is a field only by a loose word, and goes its own way beside the history among fields.
func (s dataFile) isStranger(f series, fields []series) bool {
	lead := slices.IndexFunc(fields, func(f series) bool { return f.makesHistory() })
	return lead >= 0 && slices.Contains(looseFields, fold(f.text)) && kinshipOf(s.pairs(fields[lead].column, f.column)) == apart
}

// pairs returns columns j and k in the first rows that have a number in both.
func (s dataFile) pairs(j, k int) (a, b []float64) {
	for i := s.top; i < s.Rows() && len(a) < kinRows; i++ {
		if s.IsNumber(i, j) && s.IsNumber(i, k) {
			x, _ := s.Number(i, j)
			y, _ := s.Number(i, k)
			a, b = append(a, x), append(b, y)
		}
	}
	return a, b
}

// A gait is how a column of numbers moves.
type gait struct {
	size, move float64 // the median size of a value, and the mean size of a step in its logarithm
	level      bool    // it stays near the value before, as a price does
	count      bool    // large whole numbers that no price would be
}

func gaitOf(x []float64) (g gait) {
	sizes, whole, steady, still, moves := make([]float64, len(x)), true, 0.0, 0.0, 0.0
	for t, v := range x {
		sizes[t], whole = math.Abs(v), whole && v == math.Trunc(v)
		if t == 0 {
			continue
		}
		if ratio := v / x[t-1]; ratio > 1/steadyFactor && ratio < steadyFactor {
			steady, still, moves = steady+1, still+oneIf(ratio == 1), moves+math.Abs(math.Log(ratio))
		}
	}
	steps := float64(len(x) - 1)
	g.size, g.move, g.level = median(sizes), moves/max(steady, 1), steady >= steadyShare*steps
	g.count = whole && g.size >= leastCount && (g.move > countMove || !g.level || still >= steadyShare*steps)
	return g
}

func kinshipOf(a, b []float64) kinship {
	if len(a) < 2 {
		return silent
	}
	x, y := gaitOf(a), gaitOf(b)
	switch {
	case x.size == 0 || y.size == 0:
		return silent
	case x.count != y.count, x.level && !y.level && x.size >= 1, y.level && !x.level && y.size >= 1:
		return otherKind
	case x.level != y.level: // small prices, or the returns of a money fund
		return unclear
	case x.level:
		return kinshipOfPrices(a, b, max(x.move, y.move))
	}
	differences := make([]float64, len(a))
	for t := range a {
		differences[t] = math.Abs(a[t] - b[t])
	}
	switch share := median(differences) / max(x.size, y.size); {
	case share <= sameMoves:
		return together
	case share >= ownMoves:
		return apart
	}
	return unclear
}

// kinshipOfPrices goes by the logarithm of a/b. Between fields it stands still, as
// an adjustment does, or keeps returning, as in a bar. Between assets it wanders.
func kinshipOfPrices(a, b []float64, move float64) kinship {
	gaps, steps := make([]float64, len(a)), make([]float64, len(a)-1)
	for t := range a {
		gaps[t] = math.Log(math.Abs(a[t] / b[t]))
	}
	if gaps = slices.DeleteFunc(gaps, func(g float64) bool { return math.IsNaN(g) || math.IsInf(g, 0) }); len(gaps) < 2 || move == 0 {
		return unclear
	}
	steps = steps[:len(gaps)-1]
	for t := range steps {
		steps[t] = math.Abs(gaps[t+1] - gaps[t])
	}
	step, centre := median(steps), median(slices.Clone(gaps))
	for t, g := range gaps {
		gaps[t] = math.Abs(g - centre)
	}
	wander := median(gaps)
	near := math.Abs(centre) <= min(barMoves*move, math.Log(steadyFactor))
	switch long := len(gaps) > fewPeriods; {
	case step <= sameMoves*move, near && long && wander <= step, near && !long && math.Abs(centre)+wander <= 2*move:
		return together
	case step >= ownMoves*move && (!near || long && wander > 2*step):
		return apart
	}
	return unclear
}
