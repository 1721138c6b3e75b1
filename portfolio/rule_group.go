package portfolio

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/model"
)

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

func (t *terms) checkGroups() error {
	members := t.members()
	if unnamed := members[""]; unnamed != nil {
		return badSetting("assets", "puts %q in a group without a name: name or remove it", t.names[unnamed[0]])
	}
	for _, name := range slices.Sorted(maps.Keys(t.Groups)) {
		if members[name] == nil {
			return badSetting("groups", "names %q, to which no asset belongs: correct it, remove it or give it a member", name)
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
			return badSetting("groups", "gives %q a weight of %v: give a finite number", name, *weight)
		}
	}
	if g.MinWeight != nil && g.MaxWeight != nil && *g.MinWeight > *g.MaxWeight {
		return badSetting("groups", "gives %q a minimum weight of %s and a maximum of %s: lower the one or raise the other",
			name, percent(*g.MinWeight), percent(*g.MaxWeight))
	}
	if g.MaxAssets != nil && *g.MaxAssets < 0 {
		return badSetting("groups", "allows %q %d assets: give 0 or more", name, *g.MaxAssets)
	}
	return nil
}

// groupRules returns a rule for each limit of each group, so that a conflict
// names only those at fault.
func (t *terms) groupRules() []*rule {
	var made []*rule
	byGroup := t.members()
	for _, name := range slices.Sorted(maps.Keys(t.Groups)) {
		g, members := t.Groups[name], byGroup[name]
		if g.MinWeight != nil {
			made = append(made, groupFloor(name, members, *g.MinWeight))
		}
		if g.MaxWeight != nil {
			made = append(made, groupCap(name, members, *g.MaxWeight))
		}
		if g.MaxAssets != nil && *g.MaxAssets < len(members) {
			made = append(made, groupCount(name, members, *g.MaxAssets))
		}
	}
	return made
}

func groupFloor(name string, members []int, least float64) *rule {
	return &rule{
		name:   "group " + name + " min-weight",
		impose: func(_ *terms, d *draft) { d.groupRow(name, members).Lo = least },
		words:  func(*terms) string { return fmt.Sprintf("put at least %s in %s", percent(least), name) },
		attainable: func(t *terms, others probe) string {
			best := others(func(p *model.Problem) { p.Objective = &model.Quadratic{Linear: t.forMembers(members, -1)} })
			return adviseOn(name, advise(best, "allow at most %s", "can be met with %s", percentDown))
		},
	}
}

func groupCap(name string, members []int, most float64) *rule {
	return &rule{
		name:   "group " + name + " max-weight",
		impose: func(_ *terms, d *draft) { d.groupRow(name, members).Hi = most },
		words:  func(*terms) string { return fmt.Sprintf("put at most %s in %s", percent(most), name) },
		attainable: func(t *terms, others probe) string {
			best := others(func(p *model.Problem) { p.Objective = &model.Quadratic{Linear: t.forMembers(members, 1)} })
			return adviseOn(name, advise(best, "need at least %s", "can be met with %s", percentUp))
		},
	}
}

func groupCount(name string, members []int, most int) *rule {
	return &rule{
		name:   "group " + name + " max-assets",
		impose: func(_ *terms, d *draft) { d.limit("group "+name, members, nil).Max = most },
		words:  func(*terms) string { return fmt.Sprintf("hold at most %s in %s", plural(most, "asset"), name) },
		attainable: func(t *terms, others probe) string {
			best := others(func(p *model.Problem) { p.Costs = t.forMembers(members, 1) })
			return adviseOn(name, advise(best, "need at least %s", "can be met with %s", holdingCount))
		},
	}
}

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
