// Package account turns what an account holds into orders, in shares and money.
package account

import (
	"context"
	"errors"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/portfolio"
)

// Rebalance finds the best orders for an account under a mandate.
func Rebalance(context.Context, *portfolio.Market, portfolio.Mandate, Account, Rules, ellzero.Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Problem returns the problem that [Rebalance] solves.
func Problem(*portfolio.Market, portfolio.Mandate, Account, Rules) (*model.Problem, error) {
	return nil, errors.ErrUnsupported
}
