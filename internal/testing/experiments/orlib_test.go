package experiments

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/portfolio"
)

// references has a line for each case: its kind, file and value, the least objective
// that any solver is known to have reached and, for some, the one in the method's paper.
//
//go:embed testdata/orlib.tsv
var references string

// An orlibCase is a portfolio of least variance with at least the assets' mean return.
// Kinds port and long have at most value holdings. Kind short adds short sales and
// a minimum size of 1%, and cost is short with value as a charge for each holding.
type orlibCase struct {
	kind, file, value string
	best              float64 // feasible, and not proved optimal
	published         float64 // by the paper's method, or 0
	problem           *model.Problem
}

// orlibKinds has the words for the tables of the papers' three kinds.
var orlibKinds = map[string]struct{ title, parameter string }{
	"short": {"Long-short, minimum weight 1%", "K"},
	"cost":  {"Long-short, with a cost for each holding", "Cost"},
	"long":  {"Long only", "K"},
}

func (c orlibCase) String() string { return fmt.Sprintf("%s-%s-%s", c.kind, c.file, c.value) }

// readCases returns the cases of the given kinds, or skips.
func readCases(b *testing.B, kinds ...string) (cases []orlibCase) {
	b.Helper()
	number := func(field string) float64 {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			b.Fatal(err)
		}
		return v
	}
	markets := map[string]*portfolio.Market{}
	for line := range strings.Lines(references) {
		fields := strings.Fields(line)
		if len(fields) < 4 || !slices.Contains(kinds, fields[0]) {
			continue
		}
		c := orlibCase{kind: fields[0], file: fields[1], value: fields[2], best: number(fields[3])}
		if len(fields) > 4 {
			c.published = number(fields[4])
		}
		if markets[c.file] == nil {
			markets[c.file] = readMarket(b, c.file)
		}
		required := stat.Mean(markets[c.file].Mean(), nil)
		mandate := portfolio.Mandate{MinReturn: &required}
		if c.kind == "cost" {
			mandate.HoldingCost = number(c.value)
		} else {
			mandate.MaxAssets = int(number(c.value))
		}
		if c.kind == "cost" || c.kind == "short" {
			mandate.AllowShort, mandate.MinWeight = true, 0.01
		}
		p, err := portfolio.Problem(markets[c.file], mandate)
		if err != nil {
			b.Fatal(err)
		}
		c.problem = p
		cases = append(cases, c)
	}
	return cases
}

func readCase(b *testing.B, name string) orlibCase {
	b.Helper()
	kind, _, _ := strings.Cut(name, "-")
	cases := readCases(b, kind)
	i := slices.IndexFunc(cases, func(c orlibCase) bool { return c.String() == name })
	if i < 0 {
		b.Fatalf("there is no case %s", name)
	}
	return cases[i]
}

// readMarket estimates as the papers do: from log returns, with divisor T.
func readMarket(b *testing.B, file string) (m *portfolio.Market) {
	b.Helper()
	path := dataset.Path(b, "orlib/"+file+".txt")
	data, err := market.Read([]string{path}, market.Options{LogReturns: strings.HasPrefix(file, "indtrack")})
	switch {
	case err != nil:
	case data.Cov != nil:
		m, err = portfolio.FromMoments(portfolio.Moments{Cov: data.Cov, Mean: data.Mean})
	default:
		m, err = portfolio.FromHistory(portfolio.History{Returns: data.Returns, Covariance: portfolio.MLE})
	}
	if err != nil {
		b.Fatal(err)
	}
	return m
}
