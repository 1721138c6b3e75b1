package portfolio

import (
	"context"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/solve/extension"
	"github.com/ellzero/ellzero/model"
)

func init() { extension.Register(openExtended) }

// extended are the terms as package account sees them.
type extended struct{ t *terms }

func openExtended(market *Market, mandate Mandate) (extension.Terms[Result], error) {
	mandate.Net = Range{new(0.0), new(1.0)} // never imposed: it says that there may be cash
	t, err := newTerms(market, mandate)
	return extended{t}, err
}

func (e extended) Assets() []string                      { return e.t.Names() }
func (e extended) Extend(by extension.Extension)         { e.t.extension = &by }
func (e extended) Problem() *model.Problem               { return e.t.riskProblem() }
func (e extended) Result(solved *ellzero.Result) *Result { return e.t.result(solved) }

func (e extended) Before() *Result { return e.t.before() }

func (e extended) Review(ctx context.Context, r *Result, charged *model.Problem, o ellzero.Options) {
	e.t.review(ctx, r, charged, o)
}

func (e extended) Explain(ctx context.Context, r *Result, o ellzero.Options) { e.t.explain(ctx, r, o) }

// extensionConstraints only mark a draft. The extension imposes them all at once.
func (t *terms) extensionConstraints() (made []*constraint) {
	if t.extension == nil {
		return nil
	}
	for _, r := range t.extension.Rules {
		made = append(made, newConstraint(r.Name, r.Demand, func(*draft) {}).withAdvice(r.Advice).bindingIf(r.Binds))
	}
	return made
}
