package cli

import (
	"errors"
	"fmt"

	"github.com/ellzero/ellzero/internal/app/request"
)

// A page is what the help of a command says beside its summary and its flags.
type page struct {
	use, long, example string
	simplest           string // a whole command, for one who gave the wrong number of files
}

var pages = map[string]page{
	"portfolio": {
		use: "portfolio [FILE...]",
		long: `Find the long, fully invested portfolio of least variance with at most K
holdings. Flags add rules, and change the objective:

  risk-aversion * variance/2 - risk-tolerance * return + costs

With --track or --benchmark, the squared tracking error replaces the variance.
ellzero sample writes a fund's whole mandate as files to start from.

FILE holds prices or returns as CSV, TSV, gzip or xlsx, in any usual layout;
- is standard input. Where its dates show the period, flags and figures are
yearly. 2% means 0.02.

Figures from a history are in-sample, and tend to flatter. --holdout tests the
risk on periods left out, and --covariance auto usually understates it less.

Exit codes: 0 a portfolio, 1 none, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero portfolio --sample -k 10
  ellzero portfolio prices.csv -k 20 --min-weight 1% --max-weight 10%
  ellzero portfolio prices.csv -k 15 --min-return 12% -o weights.csv
  ellzero portfolio prices.csv -k 30 --track SPY --covariance auto
  ellzero portfolio prices.csv --assets held.csv --groups sectors.csv --max-trades 5
  ellzero portfolio --cov cov.csv --mean mean.csv -k 5 --risk-tolerance 0.1
  ellzero portfolio --config fund/mandate.toml -o report.html`,
	},
	"rebalance": {
		use: "rebalance [FILE...]",
		long: `Turn what an account holds into orders in whole shares. The orders minimise

  risk-aversion * variance/2 - risk-tolerance * return + (costs + tax) / value

With --track or --benchmark, the squared tracking error replaces the variance.
The cash is never overdrawn, and lots are sold in order of least tax.

--holdings takes a broker's export as it is, or the columns asset and shares,
and for taxes basis (per share) and acquired. The output says how it was read.
Prices are the last closes of the history, or the column price of --assets.

The data and the rules are those of ellzero portfolio. Each weight is a share
of the account's value: holdings and cash, less the withdrawal.
Exit codes: 0 solved, 1 no solution, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero rebalance --sample
  ellzero rebalance prices.csv --cash 50000 -k 20 --track SPY --covariance auto
  ellzero rebalance prices.csv --holdings positions.csv --fee 1 -o orders.csv
  ellzero rebalance prices.csv --holdings lots.csv --tax-rates 37%,20% \
      --benchmark index.csv --withdraw 20000 --max-gain 3000 -o client.html`,
	},
	"frontier": {
		use: "frontier [FILE...]",
		long: `Trace risk against return, up to the highest return that the rules allow.
--k-range, --trades-range or --turnover-range varies that limit instead, to show
what more holdings or trading would buy.

The data and the rules are those of ellzero portfolio. --time-limit covers all
points together; --effort multiplies the work on each.
Exit codes: 0 some portfolio, 1 none, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero frontier --sample -k 10 --min-weight 2%
  ellzero frontier --sample --k-range 1:15
  ellzero frontier prices.csv --assets held.csv --trades-range 0:10
  ellzero frontier prices.csv -k 20 --points 50 -o frontier.html`,
	},
	"backtest": {
		use: "backtest [FILE...]",
		long: `Follow the rules through a history. On each rebalancing date, choose weights from
the window before it alone, pay for the trades, and let the weights drift. The
report compares the result with equal weights and the index, and the risk that
was realised with the risk that was promised.

The first purchase is free of the trading rules, unless --assets gives current
weights. An asset can be chosen once it has a full window. A holding without a
price on a rebalancing date becomes cash. Without a solution, nothing is traded.

The data and the rules are those of ellzero portfolio. --time-limit covers all
dates together; --effort multiplies the work on each.
Exit codes: 0 some portfolio, 1 none, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero backtest --sample -k 10
  ellzero backtest prices.csv -k 20 --window 504 --every quarterly --max-turnover 10%
  ellzero backtest prices.csv -k 30 --track SPX --covariance auto -o test.html`,
	},
	"regress": {
		use: "regress FILE --target NAME -k K",
		long: `Find the K columns of a table that best predict its target column, by least
squares or logistic regression. With a range of K, solve each size and choose
one by BIC or by cross-validation.

FILE is CSV, TSV, gzip or xlsx with a header; - is standard input. A text column
becomes a dummy for each level but the first, and each dummy counts as one,
unless you add --whole-factors. Rows with a missing value are dropped.

A .json output is the saved fit that ellzero predict reads.
Exit codes: 0 a fit, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero regress players.csv --target Salary -k 5
  ellzero regress players.csv --target Salary -k 1:15 --choose cv -o path.html
  ellzero regress loans.csv --target default --loss logistic -k 4 -o fit.json`,
		simplest: "ellzero regress data.csv --target y -k 5",
	},
	"predict": {
		use: "predict FIT.json FILE",
		long: `Predict the target for each row of FILE, from a fit that ellzero regress saved
with -o FIT.json.

Columns are matched by name, and only those with a coefficient are needed. A row
that lacks one of their values gets no prediction. A logistic fit gives a class
and a probability. If FILE holds the target, the error is reported too. Either
file may be - for standard input.
Exit codes: 0 predictions, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero regress players.csv --target Salary -k 5 -o fit.json
  ellzero predict fit.json rookies.csv -o salaries.csv`,
	},
	"nearest-corr": {
		use: "nearest-corr FILE --rank R",
		long: `Find the correlation matrix X of rank at most R that is nearest to the matrix A
in FILE. It minimises half the sum of the squared entries of X - A, and X = FF'
for factors F with R columns and rows of length 1.

FILE holds a symmetric matrix as CSV, TSV, gzip or xlsx; - is standard input.
Names on its edges are optional, and either triangle may be blank.

The table and JSON hold the factors; a .csv output holds the matrix X.
Exit codes: 0 a matrix, 1 none, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero nearest-corr corr.csv --rank 3
  ellzero nearest-corr corr.csv --rank 10 -o nearest.csv
  ellzero nearest-corr corr.csv --rank 5 --method pdlm --set step=exact`,
		simplest: "ellzero nearest-corr corr.csv --rank 3",
	},
	"solve": {
		use: "solve FILE [-k K]",
		long: `Solve the linear or quadratic model in FILE, with a limit on its nonzero
variables or a cost for each.

FILE is fixed or free MPS, QPS or CPLEX LP, plain or gzip; - is standard input.
Integer and semi-continuous variables and SOS1 sets are allowed, but this is no
general MIP solver: if the difficulty lies in the integers, use one that is.

The objective and bound are in the file's own sense.
Exit codes: 0 a solution, 1 none, 2 bad usage or input, 130 interrupted.`,
		example: `  ellzero solve model.mps -k 50
  ellzero solve model.lp -k 10 --match 'flow_*' -o model.sol
  ellzero solve model.qps.gz --nonzero-cost 0.5 --time-limit 10s`,
		simplest: "ellzero solve model.mps -k 10",
	},
}

const noData = `no data given. Try the built-in synthetic sample, or a file of your own:

  ellzero %[1]s --sample -k 10
  ellzero %[1]s prices.csv -k 20 --min-weight 1%%

For the flags and the layouts of file, see ellzero %[1]s --help`

const noAccountData = `no data given. Try the built-in made-up account, or a history of your own:

  ellzero rebalance --sample
  ellzero rebalance prices.csv --holdings positions.csv

For the flags and the layouts of file, see ellzero rebalance --help`

// explainInputs restates a complaint about the number of inputs with a command to try.
func explainInputs(c request.Command, r request.Request, err error) error {
	bad, ok := errors.AsType[*request.InputsError](err)
	switch {
	case !ok:
		return err
	case c.Name == "rebalance":
		return errors.New(noAccountData)
	case c.ManyInputs:
		return fmt.Errorf(noData, c.Name)
	case c.Name == "predict":
		return fmt.Errorf("give %s, as in ellzero predict fit.json new.csv; ellzero regress -o fit.json saves a fit", bad.Want)
	case bad.Given > 1 && r.Settings["match"] != nil:
		return fmt.Errorf("%d files given: give one, and quote the pattern, as in --match 'x*'", bad.Given)
	}
	return fmt.Errorf("%d files given: give %s, as in %s", bad.Given, bad.Want, pages[c.Name].simplest)
}
