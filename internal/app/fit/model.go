// Package fit reads a saved regression, applies it to new rows and measures its error.
package fit

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/ellzero/ellzero/internal/input/design"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/regress"
)

// A Schema is what a saved result says of its table.
type Schema struct {
	Target  string          `json:"target"`
	Loss    regress.Loss    `json:"loss"`
	Classes []string        `json:"classes,omitempty"` // a logistic fit gives the probability of the second
	Columns []design.Column `json:"columns"`           // those with a coefficient
	// Threshold is the probability above which a logistic fit predicts the second class.
	Threshold float64 `json:"threshold,omitempty"`
}

// defaultThreshold picks the likelier class. It is also that of a saved fit which names none.
const defaultThreshold = 0.5

// Positive returns the class whose probability a logistic fit gives, or "".
func (s Schema) Positive() string {
	if s.Loss != regress.Logistic {
		return ""
	}
	return s.Classes[1]
}

// SchemaOf describes a model that was fitted to d. A zero threshold stands for the default.
func SchemaOf(d *design.Design, m regress.Model, threshold float64) Schema {
	held := map[string]bool{}
	for _, term := range m.Terms {
		held[term.Name] = true
	}
	s := Schema{Target: d.Target, Loss: m.Loss, Classes: d.Classes, Columns: []design.Column{}}
	if m.Loss == regress.Logistic {
		s.Threshold = cmp.Or(threshold, defaultThreshold)
	}
	for _, c := range d.Columns {
		if slices.ContainsFunc(c.Predictors(), func(name string) bool { return held[name] }) {
			s.Columns = append(s.Columns, c)
		}
	}
	return s
}

// A Model is a saved fit.
type Model struct {
	Schema
	fit regress.Model
	// The rows that it was fitted to are known again by their number and their deviance.
	rows     int
	deviance float64
}

// maxModelBytes keeps a data file that is given by mistake from filling the memory.
const maxModelBytes = 256 << 20

// Read reads a result of ellzero regress in a format up to newest. The
// name stands for r in messages.
func Read(name string, r io.Reader, newest int) (*Model, error) {
	saving := "ellzero regress " + setting.To("output", "fit.json")
	cure := "save it again with " + saving
	// Redirection in Windows PowerShell writes UTF-16 or a byte-order mark.
	text, err := memory.ReadAll(io.LimitReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), maxModelBytes))
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", name, err)
	}
	if !strings.HasPrefix(strings.TrimSpace(text), "{") {
		return nil, fmt.Errorf("%s is not a saved fit; give first the file that %s wrote, and then the data", name, saving)
	}
	content := []byte(text)
	// The version is read alone, since a newer one may give any field another type.
	var version struct{ Format int }
	if err = json.Unmarshal(content, &version); err == nil && version.Format > newest {
		return nil, fmt.Errorf("%s has format %d, and this ellzero reads up to format %d; upgrade it, or fit again with this one", name, version.Format, newest)
	}
	var s saved
	if err = json.Unmarshal(content, &s); err != nil {
		return nil, fmt.Errorf("%s is damaged (%w); %s", name, err, cure)
	}
	if s.Format < 1 || s.Loss == "" {
		return nil, fmt.Errorf("%s is not a result of ellzero regress, for it lacks a format or a loss; %s", name, cure)
	}
	m, err := s.model()
	if err != nil {
		return nil, fmt.Errorf("%s cannot predict: %w; %s", name, err, cure)
	}
	return m, nil
}

// saved holds the fields that prediction reads. Pointers tell null from zero.
type saved struct {
	Format int
	Schema
	Intercept     *float64
	Coefficients  map[string]*float64
	Threshold     *float64 `json:"threshold"`
	PositiveClass *string  `json:"positive_class"`
	RSS, Deviance float64
	Data          struct{ Rows int }
}

func (s saved) model() (*Model, error) {
	switch {
	case s.Loss != regress.LeastSquares && s.Loss != regress.Logistic:
		return nil, fmt.Errorf("its loss %q is unknown", s.Loss)
	case s.Loss == regress.Logistic && (len(s.Classes) != 2 || s.Classes[0] == s.Classes[1]):
		return nil, errors.New("it does not name two classes")
	case s.PositiveClass != nil && *s.PositiveClass != s.Positive():
		return nil, errors.New("its positive class is not the second of its classes")
	case s.Threshold != nil && (*s.Threshold <= 0 || *s.Threshold >= 1):
		return nil, fmt.Errorf("its threshold, %v, is not between 0 and 1", *s.Threshold)
	case s.Intercept == nil || s.Coefficients == nil:
		return nil, errors.New("it holds no fit")
	}
	m := &Model{Schema: s.Schema, fit: regress.Model{Loss: s.Loss, Intercept: *s.Intercept}, rows: s.Data.Rows, deviance: cmp.Or(s.RSS, s.Deviance)}
	if s.Loss == regress.Logistic {
		m.Threshold = *cmp.Or(s.Threshold, new(defaultThreshold))
	}
	for _, c := range s.Columns {
		if distinct := slices.Compact(slices.Sorted(slices.Values(c.Levels))); len(distinct) == 1 || len(distinct) < len(c.Levels) {
			return nil, fmt.Errorf("the levels of %q are damaged", c.Name)
		}
		before := len(m.fit.Terms)
		for _, name := range c.Predictors() {
			if v := s.Coefficients[name]; v != nil {
				m.fit.Terms = append(m.fit.Terms, regress.Term{Name: name, Coefficient: *v})
				delete(s.Coefficients, name)
			}
		}
		if len(m.fit.Terms) == before {
			return nil, fmt.Errorf("its column %q has no coefficient", c.Name)
		}
	}
	if len(s.Coefficients) > 0 {
		return nil, fmt.Errorf("the coefficient of %q has no value or no column", slices.Min(slices.Collect(maps.Keys(s.Coefficients))))
	}
	return m, nil
}
