// Package market turns users' price, return and moment files into market data.
//
// A history is read in two steps. Load gives a Panel: every series on common
// dates, with gaps. Panel.Data closes the gaps and converts to returns.
package market

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// What a file's numbers are.
const (
	prices  = "prices"
	returns = "returns"
	percent = "percent"
	moments = "moments"
	factors = "factors"
)

// Ways to close gaps.
const (
	dropDates  = "drop-dates"
	dropAssets = "drop-assets"
)

// Options override what is detected. The zero value detects everything.
type Options struct {
	Input          string // "prices", "returns" or "percent"
	Field          string // which of an asset's columns to read
	LogReturns     bool
	From, To       string // first and last date to use, inclusive
	Exclude        []string
	Track          string // the index: the name of a series, or else the path of a file
	TrackSetting   string // the setting that gave Track, for messages; "" means "track"
	Regularised    bool   // the covariance will be shrunk or factored, so a short history is no fault
	Missing        string // "drop-dates" (the default) or "drop-assets"
	Resample       string // "weekly" or "monthly"; "" keeps the periods
	PeriodsPerYear float64
	Format         table.Format
	// Opening, if positive, reads for a backtest: gaps stay as NaN, returns are
	// simple, and all that is detected shows in this many rows at the start.
	Opening int
}

// Data is a history of returns without gaps, or its moments. All figures are per period.
type Data struct {
	Names          []string
	Returns        *mat.Dense       // periods × assets; nil when the file holds moments
	Mean           []float64        // nil unless given
	Cov            *mat.SymDense    // nil unless given
	Factors        *FactorModel     // nil unless given
	Index          []float64        // returns of the index, which is never an asset
	IndexName      string           // "" without an index
	Dates          []time.Time      // of each return; nil if undated
	Ends           []string         // for a backtest, the date when 0, 1, … periods had ended; nil if undated
	Times          []time.Time      // for a backtest, the date of each return; nil if undated
	LongGap        int              // for a backtest, the fewest gaps in a row after which a return covers several periods; 0 if none does
	First, Last    string           // labels of the first and last row used; "" if none
	PeriodsPerYear float64          // 0 if unknown
	Input          string           // what the numbers were taken to be: prices, returns, percent, moments or factors
	Field          string           // the columns read, as the files spell them; "" if they name only assets
	Closes         map[string]Close // by asset, unadjusted where the file has both; absent if it has only returns
	Warnings       []string

	excluded []string // by Options.Exclude, Missing or Track
}

func (o Options) validate() error {
	switch {
	case o.Input != "" && o.Input != prices && o.Input != returns && o.Input != percent:
		return fmt.Errorf("%s is %q; use prices, returns or percent", setting.Name("input"), o.Input)
	case o.Missing != "" && o.Missing != dropDates && o.Missing != dropAssets:
		return fmt.Errorf("%s is %q; use drop-dates or drop-assets", setting.Name("missing"), o.Missing)
	case o.Resample != "" && !resamplings[o.Resample].slow():
		return fmt.Errorf("%s is %q; use weekly or monthly", setting.Name("resample"), o.Resample)
	case !(o.PeriodsPerYear >= 0) || math.IsInf(o.PeriodsPerYear, 0):
		return fmt.Errorf("%s is %g; use a positive number, such as 252 or 12", setting.Name("periods-per-year"), o.PeriodsPerYear)
	}
	return nil
}

// Read reads the files at paths and joins them on their dates. "-" is standard input.
func Read(paths []string, o Options) (*Data, error) {
	p, err := Load(paths, o)
	if err != nil {
		return nil, err
	}
	return p.Data(o)
}

// Parse reads one file from r; name stands for it in messages.
func Parse(name string, r io.Reader, o Options) (*Data, error) {
	p, err := load([]string{name}, o, func(name string, f table.Format) (*table.Table, error) {
		return table.Read(name, r, f)
	})
	if err != nil {
		return nil, err
	}
	return p.Data(o)
}

// Load reads the files at paths into one panel. It applies o.Input, o.Exclude, o.Track, o.From, o.To and o.Resample.
func Load(paths []string, o Options) (*Panel, error) { return load(paths, o, table.Open) }

type opener func(path string, f table.Format) (*table.Table, error)

func load(paths []string, o Options, open opener) (*Panel, error) {
	if len(paths) == 0 {
		return nil, errors.New("no file given; name a file of prices or returns")
	}
	if err := o.validate(); err != nil {
		return nil, err
	}
	exclude := newExclusions(o.Exclude)
	exclude.ignore(o.Track)
	paths = withoutIndexFile(paths, o.Track)
	var panels []*Panel
	for k, path := range paths {
		if slices.Contains(paths[:k], path) {
			return nil, fmt.Errorf("%s is given twice; give each file once", path)
		}
		p, err := loadFile(path, o, exclude, open)
		if err != nil {
			return nil, err
		}
		panels = append(panels, p)
	}
	if err := exclude.check(); err != nil {
		return nil, err
	}
	field, closes, err := gatherFields(panels, o)
	if err != nil {
		return nil, err
	}
	p, err := combine(panels, o)
	if err != nil {
		return nil, err
	}
	p.Field, p.Closes = field, closes
	if o.Track == "" {
		return p, nil
	}
	return p, p.track(o)
}

func loadFile(path string, o Options, exclude *exclusions, open opener) (*Panel, error) {
	t, err := open(path, o.Format)
	if err != nil {
		return nil, err
	}
	p, err := readLayout(dataFile{Table: t, exclude: exclude, field: o.Field, input: o.Input, isIndex: path == o.Track})
	if err != nil {
		return nil, err
	}
	p.align()
	return p, p.interpretWithCloses(o)
}
