package holdings

import (
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// names are the assets of the data.
type names struct {
	exact  map[string]bool
	folded map[string]string // "" where two fold alike
}

func newNames(assets []string) names {
	n := names{make(map[string]bool, len(assets)), make(map[string]string, len(assets))}
	for _, name := range assets {
		key := fold(name)
		n.exact[name] = true
		if _, taken := n.folded[key]; taken {
			name = ""
		}
		n.folded[key] = name
	}
	return n
}

var classMarks = strings.NewReplacer("/", ".", "-", ".", " ", ".", "*", "")

// fold keeps the mark before a class of shares, as BF.B and BFB are different companies.
func fold(symbol string) string { return classMarks.Replace(table.Folded(symbol)) }

// find returns the data's name for a symbol, or else the symbol.
func (n names) find(symbol string) (name string, known bool) {
	if n.exact[symbol] {
		return symbol, true
	}
	if name := n.folded[fold(symbol)]; name != "" {
		return name, true
	}
	return symbol, false
}

func (n names) has(symbol string) bool {
	_, known := n.find(symbol)
	return known
}
