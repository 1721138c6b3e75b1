package request

import (
	"maps"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
)

// withSample gives a request for the sample the made-up account, unless it has one of its own.
// The sample's rules hold where the request gives none.
func (c *rebalanceCommand) withSample(r Request) Request {
	given := func(name string) bool { return len(r.Settings[name]) > 0 }
	if !given("sample") || given("holdings") || given("cash") {
		return r
	}
	if on, _ := strconv.ParseBool(r.Settings["sample"][len(r.Settings["sample"])-1]); !on {
		return r
	}
	tables := map[string]table.Grid{}
	maps.Copy(tables, r.Tables)
	r.Settings, r.Tables = maps.Clone(r.Settings), tables
	for _, file := range market.SampleAccount() {
		switch name := strings.TrimSuffix(file.Name, ".csv"); {
		case name == "prices":
			c.data.samplePrices = file.Content
		case name == "holdings", name == "benchmark" && !given("benchmark") && !given("track"):
			path := "sample " + name
			var rows [][]string
			for line := range strings.Lines(string(file.Content)) {
				rows = append(rows, strings.Split(strings.TrimSpace(line), ",")) // no cell is quoted
			}
			tables[path] = table.GridOf(rows)
			r.Set(name, path)
		}
	}
	for _, rule := range market.SampleAccountRules {
		if !given(rule[0]) {
			r.Set(rule[0], rule[1])
		}
	}
	return r
}
