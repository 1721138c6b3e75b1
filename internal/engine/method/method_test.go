package method

import (
	"math"
	"strings"
	"testing"
)

func TestParamsReadValuesAndDefaults(t *testing.T) {
	p := &Params{values: map[string]string{"rho": "1e-3", "limit": "7", "rule": "b"}}
	if p.Float("rho", 1, 0, 1) != 1e-3 || p.Int("limit", 1, 7) != 7 || p.Choice("rule", "a", "b") != "b" {
		t.Error("a given value was misread")
	}
	if p.Float("other", 2, 0, 3) != 2 || p.Int("other", 3, 0) != 3 || p.Choice("other", "a", "b") != "a" || p.Err() != nil {
		t.Errorf("a default was not used, or failed: %v", p.Err())
	}
}

func TestParamsKeepTheFirstError(t *testing.T) {
	for _, value := range []string{"", "x", "NaN", "Inf", "0", "-1"} {
		for want, read := range map[string]func(*Params){
			"a number above 0": func(p *Params) { p.Float("first", 1, 0, math.Inf(1)) },
			"1 or more":        func(p *Params) { p.Int("first", 1, 1) },
			"one of a, b":      func(p *Params) { p.Choice("first", "a", "b") },
		} {
			p := &Params{values: map[string]string{"first": value, "second": "x"}}
			read(p)
			p.Int("second", 0, 0)
			if err := p.Err(); err == nil || !strings.Contains(err.Error(), "first") || !strings.HasSuffix(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", value, err, want)
			}
		}
	}
}

func TestCheckParams(t *testing.T) {
	m := &Method{Name: "m", Params: []string{"rho", "sigma"}}
	if err := m.CheckParams(map[string]string{"rho": "1"}); err != nil {
		t.Error(err)
	}
	if err := m.CheckParams(map[string]string{"tau": "1"}); err == nil || !strings.Contains(err.Error(), "rho, sigma") {
		t.Errorf("got %v, want the names that exist", err)
	}
	if new(Method).CheckParams(map[string]string{"rho": "1"}) == nil {
		t.Error("a method without parameters took one")
	}
}
