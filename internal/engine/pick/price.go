package pick

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// The stiffness of the springs that stand for what binds, in a pricer's model.
const (
	rigid = 1e4  // of an equation or a point, in stakes
	limp  = 1e-4 // of a variable that nothing holds, in stakes
	// Of a side and of a bound, in their multipliers for a typical move.
	sideSpring, boundSpring = 20, 4
)

// A pricer predicts what moves cost, from a quadratic model of the Lagrangian about
// a state. The tails are smoothed, and each side or bound that binds is a spring
// whose stiffness follows from its multiplier. The members, which are the variables in play
// and the tails' levels, follow a move at the model's minimum. For k members, building
// it costs O(k·variables·(k + hinges)) time, and each pair of changes then O(1).
type pricer struct {
	*window
	members []member
	options []option
	inverse kernel.Matrix // of the members' Hessian
	follow  kernel.Matrix // per option of a resting variable, how far each member gives way to a unit of it

	squares         kernel.Matrix // of the window's columns
	prices, weights []float64     // per hinge: the slope and the curvature of its cost
	ties, stiff     kernel.Matrix // per member, its column, and that times the weights
	hessian, cross  kernel.Matrix // of the members; of each variable with the members
	coupling        kernel.Matrix // cross, per option
	drift, scratch  []float64
}

// A member is held at its value by the energy −push·t + ½spring·t² of a change t.
// The model's minimum has it moved by drift.
type member struct {
	j                   int
	push, spring, drift float64
}

// An option is a cell that a variable could go to, by a change t from lo to hi.
// For a resting variable that costs jump + slope·t + ½curvature·t². For a member
// it costs that beside the force on the model, with its own spring taken out.
type option struct {
	j, cell, member        int // member is −1 for a resting variable
	lo, hi                 float64
	jump, slope, curvature float64
}

func newPricer(w *window) pricer {
	p := pricer{window: w, squares: w.columns.Clone()}
	for i, v := range p.squares.Data {
		p.squares.Data[i] = v * v
	}
	return p
}

// model builds the model about s, and reports whether it could. The blur is that of smoothTail.
func (p *pricer) model(s *state, blur float64) bool {
	p.members = p.members[:0]
	for j, x := range s.x {
		if inPlay(&p.cells[j][s.cell[j]], x) {
			p.members = append(p.members, member{j: j})
		}
	}
	p.weigh(s, blur/math.Sqrt(float64(len(p.members)+1)))
	d := len(p.members)
	for i := range p.forms {
		if p.forms[i].hasTail() {
			d++
		}
	}
	d = max(d, 1) // a member that nothing touches spares the kernels an empty matrix
	p.couple(s, d)
	if !p.invert(s, d) {
		return false
	}
	p.listOptions(s, d)
	n, hinges := len(s.x), len(s.activity)
	p.work += int64(n*d*(hinges/3+4*len(p.forms)) + 2*n*hinges + d*d*(d+hinges)/2 + len(p.options)*(300+d*(d/3+8)) + smoothingWork*p.scenarios)
	return true
}

func (p *pricer) weigh(s *state, blur float64) {
	p.prices, p.weights = reuse.Slice(p.prices, len(s.activity)), reuse.Slice(p.weights, len(s.activity))
	for i, f := range p.forms {
		if f.hasTail() {
			prices, weights := p.prices[f.first:f.last], p.weights[f.first:f.last]
			smoothTail(prices, weights, s.activity[f.first:f.last], f.most, blur)
			kernel.Scale(weight(i, p.rows, s.y), prices)
			kernel.Scale(weight(i, p.rows, s.y), weights)
		}
	}
	for i, sd := range p.sides {
		h, price := p.scenarios+i, sd.sign*s.y[sd.rule]
		switch {
		case sd.rule >= p.rows: // a cap is in the Lagrangian as its function
			p.prices[h], p.weights[h] = 0, 0
		case max(price, -price) > (sd.floor+sd.rise)/2 && (price > 0 || sd.floor < 0): // it is broken, and any move towards it gains
			p.prices[h], p.weights[h] = price, math.Abs(price)/max(math.Abs(s.activity[h]), inset*sd.reach)
		case sd.floor < 0:
			p.prices[h], p.weights[h] = price, rigid*p.stake/(sd.reach*sd.reach)
		default:
			p.prices[h], p.weights[h] = max(price, 0), sideSpring*max(price, 0)/sd.reach
		}
	}
}

// couple sets ties, stiff and cross.
func (p *pricer) couple(s *state, d int) {
	hinges := len(s.activity)
	reuse.Packed(&p.ties, d, hinges)
	reuse.Packed(&p.stiff, d, hinges)
	reuse.Packed(&p.cross, len(s.x), d)
	reuse.Packed(&p.hessian, d, d)
	for a, m := range p.members {
		p.column(p.ties.Row(a), m.j, &p.cells[m.j][s.cell[m.j]])
	}
	level := len(p.members)
	for _, f := range p.forms {
		for h := f.first; h < f.last; h++ {
			p.ties.Set(level, h, -1)
		}
		if f.hasTail() {
			level++
		}
	}
	if hinges > 0 {
		for a := range d {
			stiff := p.stiff.Row(a)
			for h, v := range p.ties.Row(a) {
				stiff[h] = v * p.weights[h]
			}
		}
		kernel.MulT(p.cross, p.columns, p.stiff, 1)
		kernel.MulT(p.hessian, p.ties, p.stiff, 1)
	}
	for i, f := range p.forms {
		price := weight(i, p.rows, s.y)
		for a := 0; a < len(p.members) && f.hessian.Rows > 0; a++ {
			row := f.hessian.Row(p.members[a].j)
			for j, v := range row {
				p.cross.Data[j*d+a] += price * v
			}
			for b, m := range p.members {
				p.hessian.Data[a*d+b] += price * row[m.j]
			}
		}
	}
}

// tangent returns the slope and the curvature of the model in variable j, without what its cells add.
func (p *pricer) tangent(s *state, j int) (slope, curvature float64) {
	slope, curvature = kernel.Dot(p.columns.Row(j), p.prices), kernel.Dot(p.squares.Row(j), p.weights)
	for i := range p.forms {
		price := weight(i, p.rows, s.y)
		slope += price * s.gradients[i][j]
		if h := &p.forms[i].hessian; h.Rows > 0 {
			curvature += price * h.At(j, j)
		}
	}
	return slope, curvature
}

// invert adds the members' springs, inverts their Hessian and finds their drift.
func (p *pricer) invert(s *state, d int) bool {
	unit := p.stake / (p.size * p.size)
	force := reuse.Slice(p.scratch, d)
	clear(force)
	for a := range p.members {
		m := &p.members[a]
		c := &p.cells[m.j][s.cell[m.j]]
		slope, _ := p.tangent(s, m.j)
		slope += priced(c, s.y).slope
		m.push, m.spring = s.push[m.j], limp*unit+boundSpring*math.Abs(s.push[m.j])/p.size
		if c.IsPoint() {
			m.push, m.spring = slope, rigid*unit
		}
		force[a] = m.push - slope
		p.hessian.Row(a)[a] += m.spring
	}
	for a := len(p.members); a < d; a++ {
		if p.hessian.At(a, a) == 0 {
			p.hessian.Set(a, a, 1)
		}
	}
	if !kernel.Cholesky(p.hessian, 1) {
		return false
	}
	reuse.Packed(&p.inverse, d, d)
	kernel.Team{Threads: 1}.CholeskyInverse(p.inverse, p.hessian)
	p.drift, p.scratch = reuse.Slice(p.drift, d), force
	kernel.MulVec(p.drift, p.inverse, force)
	for a := range p.members {
		p.members[a].drift = p.drift[a]
	}
	return true
}

// listOptions lists those of the resting variables, and then those of the members.
func (p *pricer) listOptions(s *state, d int) {
	p.options, p.coupling.Data = p.options[:0], p.coupling.Data[:0]
	for j, x := range s.x {
		here := &p.cells[j][s.cell[j]]
		if inPlay(here, x) {
			continue
		}
		slope, curvature := p.tangent(s, j)
		for to := range p.cells[j] {
			if c := &p.cells[j][to]; c != here || !c.IsPoint() {
				o := p.newOption(s, j, to, -1)
				o.slope, o.curvature = o.slope+slope, curvature
				p.coupling.Data = append(p.coupling.Data, p.cross.Row(j)[:d]...)
				p.addEntries(&o, c, p.coupling.Data[len(p.options)*d:])
				p.options = append(p.options, o)
			}
		}
	}
	p.coupling.Rows, p.coupling.Cols, p.coupling.Stride = len(p.options), d, d
	reuse.Packed(&p.follow, len(p.options), d)
	if len(p.options) > 0 {
		kernel.MulT(p.follow, p.coupling, p.inverse, 1)
	}
	for i := range p.options {
		o, coupling := &p.options[i], p.coupling.Row(i)
		o.slope += kernel.Dot(coupling, p.drift)
		o.curvature = max(o.curvature-kernel.Dot(coupling, p.follow.Row(i)), p.leastCurvature())
	}
	for a, m := range p.members {
		here := priced(&p.cells[m.j][s.cell[m.j]], s.y)
		for to := range p.cells[m.j] {
			if to != s.cell[m.j] {
				o := p.newOption(s, m.j, to, a)
				o.slope, o.curvature = o.slope-here.slope+m.push, -m.spring
				p.options = append(p.options, o)
			}
		}
	}
}

func (p *pricer) leastCurvature() float64 { return limp * p.stake / (p.size * p.size) }

func (p *pricer) newOption(s *state, j, to, member int) option {
	x, c := s.x[j], &p.cells[j][to]
	there := priced(c, s.y)
	return option{j: j, cell: to, member: member, lo: c.Lo - x, hi: c.Hi - x,
		jump: there.at(x) - priced(&p.cells[j][s.cell[j]], s.y).at(x), slope: there.slope}
}

// addEntries allows for the slopes that an option's cell has in the rows.
func (p *pricer) addEntries(o *option, c *cell.Cell, coupling []float64) {
	for i, e := range c.Entries {
		if e.Row == cell.Objective || i > 0 && c.Entries[i-1].Row == e.Row {
			continue
		}
		slope, _ := c.Affine(e.Row)
		for _, h := range p.sidesOf[e.Row] {
			signed := p.side(h).sign * slope
			o.curvature += p.weights[h] * signed * (signed + 2*p.columns.At(o.j, h))
			for a := range coupling {
				coupling[a] += signed * p.stiff.At(a, h)
			}
		}
	}
}

// A departure is a member's option with its change t fixed. It puts a force on
// the model, against the member's own stiffness there.
type departure struct {
	*option
	t, price, force, stiffness float64
}

// stay is the departure that changes nothing.
var stay = departure{option: &option{j: -1}}

func (p *pricer) depart(o *option, t float64) departure {
	stiffness, way := 1/p.inverse.At(o.member, o.member), t-p.members[o.member].drift
	return departure{o, t, o.jump + t*(o.slope+o.curvature*t/2) + stiffness*way*way/2, stiffness * way, stiffness}
}

// price returns the cost of a departure together with option i of another variable, and the change in that.
func (p *pricer) price(d *departure, i int) (price, t float64) {
	o := &p.options[i]
	if o.member < 0 {
		w := p.follow.At(i, d.member)
		price, t = descend(o.slope+d.force*w, o.curvature+d.stiffness*w*w, o.lo, o.hi)
		return d.price + o.jump + price, t
	}
	shared, own := p.inverse.At(d.member, o.member), p.inverse.At(o.member, o.member)
	center := p.members[o.member].drift + shared*d.force
	stiffness := 1 / max(own-shared*shared*d.stiffness, primalRegularisation*own)
	price, t = descend(o.slope-stiffness*center, max(stiffness+o.curvature, p.leastCurvature()), o.lo, o.hi)
	return d.price + o.jump + price + stiffness*center*center/2, t
}
