package portfolio

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

// groupRule owns Groups, and the Groups of each asset.
type groupRule struct{}

func (groupRule) check(t *terms) error {
	members := t.members()
	if unnamed := members[""]; unnamed != nil {
		return refuse.Setting("assets", "puts %q in a group without a name: name or remove it", t.names[unnamed[0]])
	}
	for _, name := range slices.Sorted(maps.Keys(t.Groups)) {
		if members[name] == nil {
			return refuse.Setting("groups", "names %q, to which no asset belongs: correct it, remove it or give it a member", name)
		}
		if t.Groups[name].Active.isSet() && t.Benchmark == nil {
			return needsBenchmark("groups", fmt.Sprintf("gives %q an active limit, which ", name))
		}
		if err := t.Groups[name].check(name); err != nil {
			return err
		}
	}
	return nil
}

func (g Group) check(name string) error {
	for _, weight := range []*float64{g.MinWeight, g.MaxWeight} {
		if weight != nil && !check.IsFinite(*weight) {
			return refuse.Setting("groups", "gives %q a weight of %v: give a finite number", name, *weight)
		}
	}
	if g.MinWeight != nil && g.MaxWeight != nil && *g.MinWeight > *g.MaxWeight {
		return refuse.Setting("groups", "gives %q a minimum weight of %s and a maximum of %s: lower the one or raise the other",
			name, wording.Percent(*g.MinWeight), wording.Percent(*g.MaxWeight))
	}
	if g.MaxAssets != nil && *g.MaxAssets < 0 {
		return refuse.Setting("groups", "allows %q %d assets: give 0 or more", name, *g.MaxAssets)
	}
	return g.Active.check("groups", fmt.Sprintf("gives the active weight of %q", name), wording.Percent)
}

// Each limit of each group is a constraint, so that a conflict names only those at fault.
func (groupRule) constraints(t *terms) (made []*constraint) {
	byGroup := t.members()
	for _, name := range slices.Sorted(maps.Keys(t.Groups)) {
		g, members := t.Groups[name], byGroup[name]
		add := func(c *constraint) {
			c.group = name
			made = append(made, c)
		}
		if g.MinWeight != nil {
			add(t.groupFloor(name, members, *g.MinWeight))
		}
		if g.MaxWeight != nil {
			add(t.groupCap(name, members, *g.MaxWeight))
		}
		if g.Active.Min != nil {
			add(t.groupActive(name, members, "min-active", Range{Min: g.Active.Min}))
		}
		if g.Active.Max != nil {
			add(t.groupActive(name, members, "max-active", Range{Max: g.Active.Max}))
		}
		if g.MaxAssets != nil && *g.MaxAssets < len(members) {
			add(t.groupCount(name, members, *g.MaxAssets))
		}
	}
	return made
}

func (groupRule) describe(m Mandate, s *summary) {
	if len(m.Groups) > 0 {
		s.add(onGroups, "Group limits", "for %s", phrase.Count(len(m.Groups), "group"))
	}
	for _, name := range slices.Sorted(maps.Keys(m.Groups)) {
		g := m.Groups[name]
		s.groups = append(s.groups, wording.Group{
			Name: name, Weight: wording.Range(g.MinWeight, g.MaxWeight, s.Percent), Holdings: wording.Range(nil, g.MaxAssets, strconv.Itoa),
			Active: g.Active.words(s.Percent),
		})
	}
}

// A group without an eligible member has a weight of zero, which its limits may forbid.
func (groupRule) restate(m *Mandate, on *date) {
	present := map[string]Group{}
	for _, asset := range on.eligible {
		for _, name := range m.Assets[asset].Groups {
			if g, limited := m.Groups[name]; limited {
				present[name] = g
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Groups)) {
		if _, ok := present[name]; !ok && m.Groups[name].excludesZero() {
			on.conflict = append(on.conflict, name)
		}
	}
	m.Groups = present
}

func (g Group) excludesZero() bool {
	return g.MinWeight != nil && *g.MinWeight > 0 || g.MaxWeight != nil && *g.MaxWeight < 0
}

// members returns the positions of the assets of each group, ascending.
func (t *terms) members() map[string][]int {
	members := map[string][]int{}
	for j, asset := range t.names {
		for _, name := range t.Assets[asset].Groups {
			if in := members[name]; in == nil || in[len(in)-1] != j {
				members[name] = append(in, j)
			}
		}
	}
	return members
}

func (t *terms) groupFloor(name string, members []int, least float64) *constraint {
	impose := func(d *draft) { d.groupRow(name, members).Lo = least }
	advice := func(others subsolver) string {
		best := others(func(p *model.Problem) { p.Objective = &model.Quadratic{Linear: t.forMembers(members, -1)} })
		return adviseOn(name, advise(best, "allow at most %s", "can be met with %s", percentDown))
	}
	return newConstraint("min-weight", fmt.Sprintf("put at least %s in %s", wording.Percent(least), name), impose).withAdvice(advice).bindingIf(sumsTo(members, least))
}

func (t *terms) groupCap(name string, members []int, most float64) *constraint {
	impose := func(d *draft) { d.groupRow(name, members).Hi = most }
	advice := func(others subsolver) string {
		best := others(func(p *model.Problem) { p.Objective = &model.Quadratic{Linear: t.forMembers(members, 1)} })
		return adviseOn(name, advise(best, "need at least %s", "can be met with %s", percentUp))
	}
	return newConstraint("max-weight", fmt.Sprintf("put at most %s in %s", wording.Percent(most), name), impose).withAdvice(advice).bindingIf(sumsTo(members, most))
}

func (t *terms) groupCount(name string, members []int, most int) *constraint {
	impose := func(d *draft) { d.limit("group "+name, members, nil).Max = most }
	advice := func(others subsolver) string {
		best := others(func(p *model.Problem) { p.Costs = t.forMembers(members, 1) })
		return adviseOn(name, advise(best, "need at least %s", "can be met with %s", holdingCount))
	}
	binds := func(x []float64) bool { return heldAmong(members, x) == most }
	return newConstraint("max-assets", fmt.Sprintf("hold at most %s in %s", phrase.Count(most, "asset"), name), impose).withAdvice(advice).bindingIf(binds)
}

func (t *terms) groupActive(name string, members []int, setting string, limits Range) *constraint {
	base := sumOver(members, t.benchmarkWeights())
	impose := func(d *draft) {
		narrow(d.row("active group "+name, members, slices.Repeat([]float64{1}, len(members))), limits, base)
	}
	return linearFigure("an active weight in "+name, wording.Percent, t.forMembers(members, 1), base).within(limits, setting, impose)
}

func sumsTo(members []int, limit float64) func(x []float64) bool {
	return func(x []float64) bool { return reached(sumOver(members, x), limit, 1) }
}

func sumOver(members []int, x []float64) (sum float64) {
	for _, j := range members {
		sum += x[j]
	}
	return sum
}

func heldAmong(members []int, x []float64) int { return countHeld(order.Gather(x, members)) }

func adviseOn(group, finding string) string {
	if finding == "" {
		return ""
	}
	return "The other rules " + finding + " in " + group + "."
}

func (d *draft) groupRow(name string, members []int) *model.Row {
	return d.row("group "+name, members, slices.Repeat([]float64{1}, len(members)))
}

// forMembers returns v for each of the members and 0 for each other asset.
func (m *Market) forMembers(members []int, v float64) []float64 {
	values := m.forEach(0)
	for _, j := range members {
		values[j] = v
	}
	return values
}
