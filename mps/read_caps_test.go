package mps

import (
	"strings"
	"testing"
)

func TestQuadraticRowsBecomeCaps(t *testing.T) {
	const head = "NAME\nROWS\n N cost\n L ball\n L plain\nCOLUMNS\n x ball 5 plain 1\n y cost 1\nRHS\n RHS ball 7\n"
	for _, text := range []string{
		"Minimize\n 0 x + y\nSubject To\n ball: 5 x + [ x ^ 2 + 4 x * y + 4 y ^ 2 ] <= 7\n plain: x <= 0\nEnd",
		"Minimize\n 0 x + y\nSubject To\n plain: x <= 0\n ball: - [ x ^ 2 + 4 x * y ] + [ - 4 y * y ] - 5 x + 1 >= -6\nEnd",
		head + "QCMATRIX ball\n x x 1\n x y 2\n y x 2\n y y 4\nENDATA",
	} {
		m, err := Read(strings.NewReader(text))
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		p := m.Problem
		if len(p.Caps) != 1 || len(p.Rows) != 1 || p.Rows[0].Name != "plain" {
			t.Fatalf("the caps %v and the rows %v of\n%s", p.Caps, p.Rows, text)
		}
		// 5·2 + (2 + 2·3)²
		if got, _ := p.Caps[0].Of.Eval([]float64{2, 3}, nil); got != 74 || p.Caps[0].Max != 7 || p.Caps[0].Name != "ball" {
			t.Errorf("the cap %+v is %v at (2, 3) in\n%s", p.Caps[0], got, text)
		}
	}
}

func TestMalformedQuadraticRowsAreRefused(t *testing.T) {
	const head = "NAME\nROWS\n N cost\n L r\nCOLUMNS\n x r 1\n"
	for text, want := range map[string]string{
		"Minimize\n x\nSubject To\n r: x * y <= 1\nEnd":         "line 4: a quadratic term stands outside brackets",
		"Minimize\n x\nSubject To\n r: [ x ^ 2 ] / 2 <= 1\nEnd": `line 4: found "/"`,
		head + "QCMATRIX cost\n x x 1\nENDATA":                  `line 7: QCMATRIX names "cost"`,
		head + "QCMATRIX r\n x x 1\nQCMATRIX r\nENDATA":         `line 9: row "r" has a second QCMATRIX`,
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
