package request

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/ellzero/ellzero/internal/app/report"
	"github.com/ellzero/ellzero/mps"
	"github.com/ellzero/ellzero/portfolio"
)

// exportSettings ask for the problem as a model file, which is written before it is solved.
type exportSettings struct {
	path    string
	options mps.WriteOptions
	place   report.Place
}

func (e *exportSettings) settings() []Setting {
	return []Setting{
		{Name: "export", Value: verbatim(&e.path), File: OutputFile,
			Help: "first write the standard mixed-integer model to a .lp or .mps `FILE`"},
		{Name: "export-scale", Value: number(&e.options.Scale, positive, "a positive number, such as 1e4"),
			Help: "multiply that model's objective by `X`, to lift it above other solvers' tolerances"},
	}
}

// prepare checks the settings before any of the input files is read.
func (e *exportSettings) prepare(s *solver) (err error) {
	if e.path == "" {
		if e.options.Scale != 0 {
			return errorf("{export-scale} has no effect alone: add {export=model.lp}")
		}
		return nil
	}
	e.options.ScaleName = mention("{export-scale}")
	switch strings.ToLower(filepath.Ext(e.path)) {
	case ".lp":
		e.options.LP = true
	case ".mps", ".qps":
	default:
		return errorf("{export} cannot tell a format from %q: end the name in .lp or .mps", e.path)
	}
	if err := spareInputs(e.path, s.files.Inputs, s.Stdin); err != nil {
		return errorf("{export} %w", err)
	}
	if e.place, err = report.NewPlace(e.path); err != nil {
		return errorf("{export}: %w", err)
	}
	return nil
}

// exportModel writes m if e asks for it.
func (s *solver) exportModel(ctx context.Context, e *exportSettings, m *mps.Model) error {
	if e.path == "" {
		return nil
	}
	var warnings []string
	if err := e.place.Write(func(w io.Writer) (err error) {
		// Work that is abandoned ends at its next write, as the file is closed by then.
		warnings, err = Interruptible(ctx, func() ([]string, error) { return m.Write(w, e.options) })
		return err
	}); err != nil {
		return errorf("{export}: %w", err)
	}
	for _, w := range warnings {
		s.Warn(e.path + ": " + w)
	}
	return nil
}

func (c *portfolioCommand) exportPortfolio(ctx context.Context, market *portfolio.Market, mandate portfolio.Mandate) error {
	if c.export.path == "" {
		return nil
	}
	if mandate.MaxSharpe {
		return errorf("{export} cannot write {max-sharpe}, a ratio that no mixed-integer quadratic model states: export with {risk-tolerance} or {min-return} instead")
	}
	p, err := portfolio.Problem(market, mandate)
	if err != nil {
		return asSettingError(err)
	}
	return c.exportModel(ctx, &c.export, &mps.Model{Name: "portfolio", Problem: p})
}
