package request

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/portfolio"
)

// applyAssets puts the file of assets into the mandate, and returns its rows.
func (m *mandateSettings) applyAssets(mandate *portfolio.Mandate, data *marketData, format table.Format) ([]market.AssetRow, error) {
	rows, err := market.ReadAssets(m.assetsPath, format)
	if err != nil {
		return nil, err
	}
	file, names, known := describeFiles(m.assetsPath), data.market.Names(), map[string]bool{}
	for _, name := range names {
		known[name] = true
	}
	mandate.Assets = make(map[string]portfolio.Asset, len(rows))
	current, total := map[string]float64{}, 0.0
	for _, row := range rows {
		held, dropped := row.Current != nil && *row.Current != 0, !known[row.Name] && data.dropped(row.Name)
		switch {
		case known[row.Name]:
			mandate.Assets[row.Name] = portfolio.Asset{MinWeight: row.MinWeight, MaxWeight: row.MaxWeight, Groups: row.Groups}
			if row.Current != nil {
				current[row.Name] = *row.Current
				total += *row.Current
			}
		case held && dropped:
			return nil, errorf("%s: line %d: %q is a current holding, but {exclude}, {missing} or {track} took it out of the assets; "+
				"keep it in, with a max_weight of 0 if it must be sold", file, row.Line, row.Name)
		case held:
			return nil, fmt.Errorf("%s: line %d: %q is a current holding that is missing from the data; add its data or correct the name: %s",
				file, row.Line, row.Name, market.Suggest(row.Name, names))
		case !dropped:
			return nil, fmt.Errorf("%s: line %d: %q is not an asset; %s", file, row.Line, row.Name, market.Suggest(row.Name, names))
		}
	}
	if len(rows) == 0 {
		data.warnf("%s lists no assets; add a row for each asset that has rules of its own", file)
	}
	if k := slices.IndexFunc(rows, func(r market.AssetRow) bool { return r.MaxWeight != nil && *r.MaxWeight > 1 }); k >= 0 && !m.AllowShort {
		data.warnf("%s: line %d: max_weight %s", file, rows[k].Line, limitsNothing(*rows[k].MaxWeight))
	}
	if math.Abs(total) > implausibleTotal {
		return nil, fmt.Errorf("%s: the column current sums to %.6g, not 1; give each holding as a share of the portfolio, such as 0.05 or 5%%", file, total)
	}
	if len(current) > 0 {
		mandate.Current = current
	}
	return rows, nil
}

// implausibleTotal tells current weights from percentages and amounts of money.
const implausibleTotal = 2

// applyGroups puts the file of groups into the mandate.
func (m *mandateSettings) applyGroups(mandate *portfolio.Mandate, assets []market.AssetRow, data *marketData, format table.Format) error {
	rows, err := market.ReadGroups(m.groupsPath, format)
	if err != nil {
		return err
	}
	file := describeFiles(m.groupsPath)
	hasMembers := map[string]bool{} // false for a group whose assets were all left out
	for _, asset := range assets {
		_, kept := mandate.Assets[asset.Name]
		for _, group := range asset.Groups {
			hasMembers[group] = hasMembers[group] || kept
		}
	}
	if len(hasMembers) == 0 {
		return errorf("{groups} needs to know the members of each group: add {assets} with the columns asset and group")
	}
	if err := checkSpelling(describeFiles(m.assetsPath), assets, rows); err != nil {
		return err
	}
	mandate.Groups = make(map[string]portfolio.Group, len(rows))
	for _, row := range rows {
		switch filled, named := hasMembers[row.Name]; {
		case !named:
			return fmt.Errorf("%s: line %d: no asset in %s is in the group %q; %s",
				file, row.Line, describeFiles(m.assetsPath), row.Name, market.Suggest(row.Name, slices.Sorted(maps.Keys(hasMembers))))
		case filled:
			mandate.Groups[row.Name] = portfolio.Group{MinWeight: row.MinWeight, MaxWeight: row.MaxWeight, MaxAssets: row.MaxAssets}
		case row.MinWeight != nil && *row.MinWeight > 0:
			return fmt.Errorf("%s: line %d: the group %q has a min_weight, but all its assets were left out; keep one of them, or remove the limit", file, row.Line, row.Name)
		}
		if row.MaxWeight != nil && *row.MaxWeight > 1 && !m.AllowShort {
			data.warnf("%s: line %d: max_weight %s", file, row.Line, limitsNothing(*row.MaxWeight))
		}
	}
	if len(rows) == 0 {
		data.warnf("%s lists no groups; add a row for each group that has limits", file)
	}
	return nil
}

// checkSpelling refuses a group such as "tech" or "Tech, US" beside a limit on
// "Tech", which its asset would escape unseen.
func checkSpelling(file string, assets []market.AssetRow, groups []market.GroupRow) error {
	limited, byFolded := map[string]bool{}, map[string]string{}
	for _, group := range groups {
		limited[group.Name], byFolded[table.Folded(group.Name)] = true, group.Name
	}
	for _, asset := range assets {
		for _, group := range asset.Groups {
			for part := range strings.SplitSeq(group, ",") {
				if meant, ok := byFolded[table.Folded(strings.TrimSpace(part))]; ok && !limited[group] {
					return errorf("%s: line %d: %q would escape the limits on the group %q; spell them alike and separate groups with a semicolon, "+
						"or give it a row of its own in {groups}", file, asset.Line, group, meant)
				}
			}
		}
	}
	return nil
}
