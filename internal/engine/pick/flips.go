package pick

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A flip puts one choice in the place of another, at a price.
type flip struct {
	from, to int
	price    float64
	counted  int  // the change in the number of limits that count its variable
	breaks   bool // whether it breaks a limit, alone
}

// kick makes a change that the root has a share in, with another if the limits need it, and
// bars its undoing. It favours large shifts, which the core prices too high: they free variables that rest.
// kicks counts the turns that each variable has had, so that all have one soon.
func (c *core) kick(kicks []int, rng *rand.Rand) {
	flips, first, most := c.flips(0), -1, 0.0
	for i, f := range flips {
		o := &c.choices[f.to]
		if score := math.Sqrt(o.share*c.gram.At(f.to, f.to)) * (1 + rng.Float64()) / float64(1+4*kicks[o.j]*kicks[o.j]); score > most {
			first, most = i, score
		}
	}
	if first >= 0 {
		kicks[c.choices[flips[first].to].j]++
		made, price := c.cheapestWith(flips[first], flips, nil, math.Inf(1))
		c.apply(made, price, 0, rng)
		c.tabuUntil[c.choices[flips[first].to].owner] = coreSteps
	}
}

// search is a tabu search over single flips and pairs that keep the limits. It returns the best choices that it meets.
func (c *core) search(rng *rand.Rand) []int {
	best := slices.Clone(c.taken)
	c.least = c.value
	for clock, improved := 0, 0; clock < min(coreSteps, improved+patience); clock++ {
		flips := c.flips(clock)
		var made []flip
		price := math.Inf(1)
		for i, f := range flips {
			made, price = c.cheapestWith(f, flips[i+1:], made, price)
		}
		c.apply(made, price, clock, rng)
		if c.value < c.least-improvementTolerance*math.Abs(c.least) {
			c.least, improved = c.value, clock
			copy(best, c.taken)
		}
	}
	return best
}

// flips lists those that are not tabu, by falling counted.
func (c *core) flips(clock int) (flips []flip) {
	for to, o := range c.choices {
		if from := c.taken[o.owner]; from != to && c.tabuUntil[o.owner] <= clock {
			flips = append(flips, c.flip(from, to))
		}
	}
	slices.SortStableFunc(flips, func(a, b flip) int { return cmp.Compare(b.counted, a.counted) })
	c.work += int64(len(flips) * (500 + 4*len(flips)))
	return flips
}

func (c *core) apply(flips []flip, price float64, clock int, rng *rand.Rand) {
	for _, f := range flips {
		owner := c.choices[f.to].owner
		c.counts.move(c.cell(f.from), c.cell(f.to))
		kernel.Axpy(1, c.gram.Row(f.to), c.field)
		kernel.Axpy(-1, c.gram.Row(f.from), c.field)
		c.taken[owner], c.tabuUntil[owner] = f.to, clock+2+rng.IntN(tenure)
	}
	if len(flips) > 0 {
		c.value += price
	}
}

func (c *core) cell(choice int) *cell.Cell {
	o := &c.choices[choice]
	return &c.variables[o.j].cells[o.cell]
}

func (c *core) flip(from, to int) flip {
	f := flip{from: from, to: to, counted: len(c.cell(to).Counts) - len(c.cell(from).Counts),
		price: c.field[to] - c.field[from] + (c.gram.At(to, to)+c.gram.At(from, from))/2 - c.gram.At(from, to)}
	f.breaks = !c.permits(f)
	return f
}

func (c *core) permits(flips ...flip) bool {
	for _, f := range flips {
		c.counts.move(c.cell(f.from), c.cell(f.to))
	}
	excess := c.counts.excess
	for _, f := range flips {
		c.counts.move(c.cell(f.to), c.cell(f.from))
	}
	return excess == 0
}

// cheapestWith returns the cheapest way to make flip a within the limits, alone or with
// one of the others, and its price. If none is below least it returns made and least.
func (c *core) cheapestWith(a flip, others, made []flip, least float64) ([]flip, float64) {
	if !a.breaks && a.price < least {
		made, least = append(made[:0], a), a.price
	}
	to, from := c.gram.Row(a.to), c.gram.Row(a.from)
	for k := len(others) - 1; k >= 0; k-- {
		b := &others[k]
		if a.breaks && a.counted > 0 && b.counted >= 0 { // only a variable that leaves makes room
			break
		}
		price := a.price + b.price + to[b.to] - to[b.from] - from[b.to] + from[b.from]
		if price < least && a.from != b.from && c.permits(a, *b) {
			made, least = append(made[:0], a, *b), price
		}
	}
	return made, least
}
