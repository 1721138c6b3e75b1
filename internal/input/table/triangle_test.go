package table

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// TestTrianglesInEverySpelling writes one triangle of a random matrix in a random way.
func TestTrianglesInEverySpelling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	coin := func() bool { return rng.IntN(2) == 0 }
	for range 2000 {
		n := 4 + rng.IntN(4)
		sep := []string{",", ";", "\t", "  "}[rng.IntN(4)]
		across, down, upper, padded := coin(), coin(), coin(), coin() && sep != "  "
		want, names, content := make([]float64, n*n), []string{"A", "B", "C", "D", "E", "F", "G"}[:n], ""
		if coin() {
			content = []string{"Risk\n", "Our matrix\n\n", "Exported:" + sep + "2024-01-02\n"}[rng.IntN(3)]
		}
		if across && down {
			content += sep
		}
		if across {
			content += strings.Join(names, sep) + "\n"
		}
		for i := range n {
			var cells []string
			if down {
				cells = append(cells, names[i])
			}
			for j := range n {
				if i == j || upper == (j > i) {
					v := float64(rng.IntN(17)-8) / 4
					want[i*n+j], want[j*n+i], cells = v, v, append(cells, fmt.Sprint(v))
				} else if padded {
					cells = append(cells, "")
				}
			}
			content += strings.Join(cells, sep) + "\n"
		}
		if coin() {
			content += "\nSource: ours\n"
		}
		if sep == ";" && coin() {
			content = strings.ReplaceAll(content, ".", ",")
		}
		table, err := Read("f", strings.NewReader(content), Format{})
		if err != nil {
			t.Fatal(err)
		}
		if m, err := table.Symmetric(); err != nil || !slices.Equal(m.Values, want) || (m.Names != nil) != (across || down) {
			t.Errorf("%q: got %v, %v", content, m, err)
		}
	}
}
