package pick

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
)

const (
	mostDepartures = 40 // that are paired with every option in one step
	mostKicks      = 4
	trials         = 8    // the most moves that are fitted in one step
	foresight      = 0.05 // the relative error in a move's price within which the dearer moves need no fit
	patience       = 30   // steps without a new best after which a walk ends
	tenure         = 6    // the mean of the further steps for which a variable that has gone to rest stays there
	walkBlur       = 1.4  // of the tails, times the root of the number of members; it varies from step to step
)

// A change puts a variable at x in a cell. One with j < 0 does nothing.
type change struct {
	j, cell int
	x       float64
}

// A move is a member's departure, a change of another variable, or both.
type move struct {
	changes [2]change
	price   float64
}

// A walker is a tabu search (Glover and Laguna, "Tabu Search") on the problem
// itself, within a window. Each step ranks the moves by a pricer, fits the most
// promising and makes the best. Use it where no one quadratic model is good for
// long, as under a CVaR or a tight cap. A step costs a few fits.
type walker struct {
	*window
	fitter fitter
	pricer pricer
	rng    *rand.Rand

	here, trial, next *state
	clock             int
	tabuUntil         []int // per variable, the step from which it may change again
	departures        []departure
	moves             []move // cheapest first
}

// walk returns the best state within the limits that it meets, or nil. Its first
// moves, the kicks, are random. It ends when it has long found nothing better, or when stop says so.
func (w *window) walk(start *state, kicks int, rng *rand.Rand, stop func() bool) *state {
	k := &walker{window: w, fitter: fitter{window: w}, pricer: newPricer(w), rng: rng,
		here: start, trial: new(state), next: new(state), tabuUntil: make([]int, len(start.x))}
	if !k.fitter.fit(k.here, math.Inf(1)) {
		return nil
	}
	var best *state
	for improved := 0; ; k.clock++ {
		k.settle()
		if k.here.excess > 0 || k.clock < kicks {
			improved = k.clock
		} else if best == nil || improves(k.here.merit, best.merit) {
			best, improved = cmp.Or(best, new(state)), k.clock
			best.copyFrom(k.here)
		}
		if k.clock-improved > min(patience, len(start.x)) || stop() || !k.step(k.clock < kicks, stop) {
			return best
		}
	}
}

func improves(value, on float64) bool { return value < on-improvementTolerance*math.Abs(value) }

// settle lets each variable that its fit has pressed against an end rest there, if it can.
func (k *walker) settle() {
	s := k.here
	for j, x := range s.x {
		c, end := &k.cells[j][s.cell[j]], 0.0
		switch near := endTolerance * k.size; {
		case rests(c, x):
			continue
		case x-c.Lo <= near && s.push[j] > 0:
			end = c.Lo
		case c.Hi-x <= near && s.push[j] < 0:
			end = c.Hi
		default:
			continue
		}
		to := home(k.cells[j], end)
		if rests(&k.cells[j][to], end) && k.permits(change{j, to, end}, change{j: -1}, s.excess) {
			k.place(s, j, to, end)
		}
	}
}

// step makes the best move that is not tabu, and reports whether there was one.
func (k *walker) step(kick bool, stop func() bool) bool {
	if !k.pricer.model(k.here, walkBlur*math.Exp2(2*k.rng.Float64()-1)) {
		return false
	}
	k.rank(kick)
	if len(k.moves) == 0 {
		clear(k.tabuUntil)
		k.rank(false)
	}
	var made *move
	least := math.Inf(1)
	for i := range k.moves {
		m := &k.moves[i]
		k.trial.copyFrom(k.here)
		for _, c := range m.changes {
			if c.j >= 0 {
				k.place(k.trial, c.j, c.cell, c.x)
				k.trial.push[c.j] = 0
			}
		}
		if k.fitter.fit(k.trial, least) {
			k.trial, k.next = k.next, k.trial
			made, least = m, k.next.merit
		}
		foreseen := made == m && math.Abs(least-k.here.merit-m.price) <= foresight*math.Abs(m.price)
		if made != nil && (kick || foreseen || k.here.excess > 0 || improves(least, k.here.merit)) || stop() {
			break
		}
	}
	if made == nil {
		return false
	}
	k.here, k.next = k.next, k.here
	for _, c := range made.changes {
		if c.j < 0 {
			continue
		}
		wait := 2 + k.rng.IntN(3)
		if !inPlay(&k.cells[c.j][c.cell], c.x) {
			wait += tenure * k.rng.IntN(3)
		}
		k.tabuUntil[c.j] = k.clock + wait
	}
	return true
}

// rank lists the cheapest moves. While a limit is broken they must all mend it.
func (k *walker) rank(kick bool) {
	p, s := &k.pricer, k.here
	k.listDepartures(kick)
	k.moves = k.moves[:0]
	allowed, ceiling := max(s.excess-1, 0), math.Inf(1)
	for i := range p.options {
		o := &p.options[i]
		if k.tabuUntil[o.j] > k.clock {
			continue
		}
		for at := range k.departures {
			d := &k.departures[at]
			price, t := p.price(d, i)
			if !(price < ceiling) || d.j == o.j || k.idles(o, t) || d.j < 0 && k.slides(o) && !improves(s.merit+price, s.merit) {
				continue
			}
			m := move{[2]change{k.change(d.option, d.t), k.change(o, t)}, price}
			if !k.permits(m.changes[0], m.changes[1], allowed) {
				continue
			}
			place, _ := slices.BinarySearchFunc(k.moves, price, func(m move, price float64) int { return cmp.Compare(m.price, price) })
			if slices.ContainsFunc(k.moves[:place], m.repeats) {
				continue
			}
			k.moves = slices.Insert(slices.DeleteFunc(k.moves, m.repeats), place, m)
			if len(k.moves) >= trials {
				k.moves = k.moves[:trials]
				ceiling = k.moves[trials-1].price
			}
		}
	}
	k.work += int64(60 * len(p.options) * len(k.departures))
}

// repeats reports whether two moves lead to the same cells.
func (m *move) repeats(other move) bool {
	same := func(a, b change) bool { return a.j == b.j && a.cell == b.cell }
	a, b := m.changes, other.changes
	return same(a[0], b[0]) && same(a[1], b[1]) || same(a[0], b[1]) && same(a[1], b[0])
}

// listDepartures lists the members' options at each of their ends: the cheapest
// by a noisy measure, so that in time each has its turn, or for a kick one at random.
func (k *walker) listDepartures(kick bool) {
	p := &k.pricer
	k.departures = k.departures[:0]
	for i := range p.options {
		o := &p.options[i]
		if o.member < 0 || k.slides(o) || k.tabuUntil[o.j] > k.clock {
			continue
		}
		for _, t := range slices.Compact([]float64{o.lo, o.hi}) {
			if !math.IsInf(t, 0) && !k.idles(o, t) {
				k.departures = append(k.departures, p.depart(o, t))
			}
		}
	}
	if kick && len(k.departures) > 0 {
		k.departures = append(k.departures[:0], k.departures[k.rng.IntN(len(k.departures))])
		return
	}
	if len(k.departures) > mostDepartures {
		slices.SortFunc(k.departures, func(a, b departure) int { return cmp.Compare(a.price, b.price) })
		rest := k.departures[mostDepartures/2:]
		k.rng.Shuffle(len(rest), func(a, b int) { rest[a], rest[b] = rest[b], rest[a] })
		k.departures = k.departures[:mostDepartures]
	}
	k.departures = append(k.departures, stay)
}

// slides reports whether an option keeps its variable in the same stretch. That is no way out of a local minimum.
func (k *walker) slides(o *option) bool {
	of := k.variables[o.j].stretchOf
	return of[o.cell] == of[k.here.cell[o.j]]
}

// idles reports whether an option, with the change t, would only give the same point another cell, for no gain.
func (k *walker) idles(o *option, t float64) bool {
	return math.Abs(t) <= endTolerance*k.size && o.jump >= -fitTolerance*k.stake &&
		len(k.cells[o.j][o.cell].Counts) >= len(k.cells[o.j][k.here.cell[o.j]].Counts)
}

func (k *walker) change(o *option, t float64) change {
	if o.j < 0 {
		return change{j: -1}
	}
	return change{o.j, o.cell, k.cells[o.j][o.cell].Clamp(k.here.x[o.j] + t)}
}

// permits reports whether two changes would leave the limits broken by at most allowed.
func (k *walker) permits(a, b change, allowed int) bool {
	s := k.here
	each := func(do func(from, to *cell.Cell)) {
		for _, c := range [...]change{a, b} {
			if c.j >= 0 {
				do(&k.cells[c.j][s.cell[c.j]], &k.cells[c.j][c.cell])
			}
		}
	}
	each(s.move)
	excess := s.excess
	each(func(from, to *cell.Cell) { s.move(to, from) })
	k.work += 100
	return excess <= allowed
}
