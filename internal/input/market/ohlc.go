package market

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/numeric/order"
)

// readOHLC reads one asset's open, high, low and close, and names it after the file.
func readOHLC(s dataFile) (*Panel, error) {
	columns := s.valueColumns(1)
	headers := order.Gather(s.texts(0), columns)
	field := preferredField(headers)
	known := indices(len(headers), func(k int) bool { return isField(headers[k]) })
	if field == "" || 2*len(known) <= len(headers) && len(known) < 4 || len(headers) > mostFields {
		return nil, nil
	}
	if _, err := s.Names(len(known), func(k int) (int, int) { return 0, columns[known[k]] }); err != nil {
		return nil, err
	}
	if err := s.checkUndated(1); err != nil {
		return nil, err
	}
	p, err := s.panelOfColumns([]string{assetName(s.Name)}, []int{s.Column(field)}, 1)
	if err == nil {
		p.declare(field)
	}
	return p, err
}

// mostFields keeps a wide file with the tickers LOW, OPEN and the like from passing as one asset.
const mostFields = 30

// assetName strips the folder and known extensions, so that BRK.B.csv.gz is BRK.B.
func assetName(path string) string {
	name := filepath.Base(path)
	for {
		ext := filepath.Ext(name)
		if ext == name || !slices.Contains([]string{".gz", ".csv", ".tsv", ".txt", ".dat", ".xlsx"}, strings.ToLower(ext)) {
			return name
		}
		name = strings.TrimSuffix(name, ext)
	}
}
