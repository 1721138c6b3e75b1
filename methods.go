package ellzero

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/engine/exact"
	"github.com/ellzero/ellzero/internal/engine/grouped"
	"github.com/ellzero/ellzero/internal/engine/lagrange"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/presolve"
	"github.com/ellzero/ellzero/internal/engine/search"
	"github.com/ellzero/ellzero/internal/paper/dpa"
	"github.com/ellzero/ellzero/internal/paper/palm"
	"github.com/ellzero/ellzero/internal/paper/penalty"
	"github.com/ellzero/ellzero/internal/paper/sca"
	"github.com/ellzero/ellzero/internal/solve/auto"
	"github.com/ellzero/ellzero/model"
)

// methods is the one place where a method is registered. A method declares
// what it supports, and [method.Method.Check] refuses it any other problem.
var methods = []*method.Method{
	grouped.Proving(presolve.AsWritten(presolve.Before(lagrange.Auto(auto.Method)))),
	grouped.Searching(presolve.Before(lagrange.Search(search.Method))),
	grouped.Proving(presolve.AsWritten(presolve.Before(lagrange.Exact(exact.Method)))),
	palm.ALPA, palm.Penalty,
	penalty.PD, penalty.PDLM, penalty.ALM,
	sca.Refined, sca.Basic, sca.Power, sca.Exponential, sca.L1,
	dpa.Method, dpa.NPG,
}

// Methods returns the names that [Options].Method accepts.
func Methods() []string {
	names := make([]string, len(methods))
	for i, m := range methods {
		names[i] = m.Name
	}
	return names
}

// A specialist is the objective of one of our own applications that knows a
// better way to run some methods on its problem.
type specialist interface {
	Specialise(*method.Method) *method.Method
}

// methodsFor returns the methods as they run on p.
func methodsFor(p *model.Problem) []*method.Method {
	list := slices.Clone(methods)
	if s, ok := p.Objective.(specialist); ok {
		for i, m := range list {
			list[i] = s.Specialise(m)
		}
	}
	return list
}

// choose returns the named method if it fits p.
func choose(name string, p *model.Problem) (*method.Method, error) {
	name = cmp.Or(name, "auto")
	for _, m := range methodsFor(p) {
		if m.Name != name {
			continue
		}
		if err := m.Check(p); err != nil {
			return nil, fmt.Errorf("method %s does not fit this problem: %w; %s", name, err, alternatives(p))
		}
		return m, nil
	}
	return nil, fmt.Errorf("there is no method %q; %s", name, alternatives(p))
}

func alternatives(p *model.Problem) string {
	var names []string
	for _, m := range methodsFor(p) {
		if m.Check(p) == nil {
			names = append(names, m.Name)
		}
	}
	if names == nil {
		return "no method fits it"
	}
	return "use one of " + strings.Join(names, ", ")
}
