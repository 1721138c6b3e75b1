package market

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// track makes o.Track the index: the series of that name, or else the one in that file.
func (p *Panel) track(o Options) error {
	track := setting.Name(cmp.Or(o.TrackSetting, "track"))
	if p.moments != nil {
		return fmt.Errorf("%s needs a history of prices or returns, but %s holds moments; give the history instead", track, p.file)
	}
	if own := p.Index; own != "" && own != o.Track { // it is still no asset
		p.keep(all, func(k int) bool { return p.Names[k] != own })
	}
	if slices.Contains(p.Names, o.Track) {
		p.Index = o.Track
		return nil
	}
	if !table.Exists(o.Track, o.Format) {
		return fmt.Errorf("%s: %q is neither a series in %s nor a file; %s", track, o.Track, p.file, Suggest(o.Track, p.Names))
	}
	index, err := loadIndex(o)
	if err == nil {
		err = p.addIndex(index, o)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", track, err)
	}
	return nil
}

func loadIndex(o Options) (*Panel, error) {
	index, err := loadFile(o.Track, o, newExclusions(nil), table.Open)
	if err == nil && (index.moments != nil || len(index.Names) != 1) {
		err = fmt.Errorf("%s holds %d series: %s; give one with the dates and the index alone", index.file, len(index.Names), some(index.Names))
	}
	return index, err
}

// addIndex adds the one series of index, named after its file unless it has a label, on the dates of p.
func (p *Panel) addIndex(index *Panel, o Options) error {
	for _, q := range []*Panel{p, index} {
		if q.Dates == nil {
			return fmt.Errorf("%s has no dates to match the index on; add them, or make the index a column beside the assets", q.file)
		}
	}
	if slices.Contains(p.Names, index.Names[0]) {
		p.warnf("%s is the index in %s but also an asset, which may be held; %s leaves the asset out",
			index.Names[0], index.file, setting.Name("exclude"))
	}
	if !index.labelled || slices.Contains(p.Names, index.Names[0]) {
		index.Names = []string{filepath.Base(index.file)}
	}
	if err := checkJoinable([]*Panel{p, index}); err != nil {
		return err
	}
	if err := checkFrequencies([]*Panel{p, index}, o); err != nil {
		return err
	}
	switch assets, its := countWeekdays(p.Dates), countWeekdays(index.Dates); {
	case assets.earlierThan(its):
		p.warnOfEarly(p.file)
	case its.earlierThan(assets):
		p.warnOfEarly(index.file)
	}
	if err := index.resample(o); err != nil {
		return err
	}
	values, shared := make([]float64, 0, len(p.Values)+p.Periods), false
	for t, level := range p.levelsOf(index, o) {
		values, shared = append(append(values, p.row(t)...), level), shared || isPresent(level)
	}
	if !shared {
		return fmt.Errorf("%s (%s to %s) has no date in common with %s (%s to %s); give the index on the assets' dates",
			index.file, index.label(0), index.label(index.Periods-1), p.file, p.label(0), p.label(p.Periods-1))
	}
	p.Names, p.Index, p.Values = append(p.Names, index.Names[0]), index.Names[0], values
	p.adoptWarnings(index)
	return nil
}

// levelsOf returns the value of the index on each date of p, or NaN.
func (p *Panel) levelsOf(index *Panel, o Options) []float64 {
	levels := slices.Repeat([]float64{math.NaN()}, p.Periods)
	rows := index.rowsOf(0)
	has := index.datesOf(rows)
	own, its := frequencyOf(usualStep(p.Dates)), frequencyOf(usualStep(has))
	if !own.slow() && its.slow() { // each value goes with the assets' last date by then
		for i, d := range closes(has, its) {
			if t := asOf(p.Dates, own, d.Time); t >= 0 {
				levels[t] = index.Values[rows[i]]
			}
		}
		return levels
	}
	dates := p.Dates
	switch {
	case own.slow() && own == its:
	case own.slow() && p.Input == prices && (its == daily || its.months > 0 && its.months < own.months):
		dates = closes(dates, own)
	case own.months > 0 && its.months > own.months:
		has, its = closes(has, its), own
	default:
		its = frequency{} // by the date alone
	}
	warned := own != its || o.Resample != ""
	for t, d := range dates {
		i := asOf(has, its, d.Time)
		if i < 0 {
			continue
		}
		if own == its && !has[i].Time.Equal(d.Time) {
			// Of two dates in a period, the index's one value goes with one only.
			if dates[asOf(dates, own, has[i].Time)] != d {
				continue
			}
			if !warned {
				p.warnOfMatch(own, d, has[i])
			}
			warned = true
		}
		levels[t] = index.Values[rows[i]]
	}
	return levels
}

// withoutIndexFile lets a pattern such as prices/*.csv take in the file of the index too.
func withoutIndexFile(paths []string, track string) []string {
	index, err := os.Stat(track)
	if err != nil || len(paths) == 1 {
		return paths
	}
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		file, err := os.Stat(path)
		return err == nil && os.SameFile(file, index)
	})
}

// closeIndexGaps drops the dates on which only the index has a value, and then
// those on which it has none: unlike an asset, it cannot be dropped itself.
func (p *Panel) closeIndexGaps(needed int) error {
	column := slices.Index(p.Names, p.Index)
	if column < 0 {
		return nil
	}
	if len(p.Names) == 1 {
		return fmt.Errorf("%s holds no asset beside the index %s; add the assets to track it with", p.file, p.Index)
	}
	p.keep(func(t int) bool {
		return slices.ContainsFunc(p.row(t)[:column], isPresent) || slices.ContainsFunc(p.row(t)[column+1:], isPresent)
	}, all)
	periods := p.Periods
	p.keep(func(t int) bool { return isPresent(p.row(t)[column]) }, all)
	switch {
	case p.Periods == periods:
	case p.Periods < needed:
		return fmt.Errorf("the index %s has a value on %d of the %d dates in %s, which is too few; give it on the assets' dates", p.Index, p.Periods, periods, p.file)
	default:
		p.warnf("using the %d of %d dates on which the index %s has a value", p.Periods, periods, p.Index)
	}
	return nil
}

// takeIndex removes the index from the panel and returns its values, or nil.
func (p *Panel) takeIndex() []float64 {
	column := slices.Index(p.Names, p.Index)
	if column < 0 {
		return nil
	}
	index := make([]float64, p.Periods)
	for t := range index {
		index[t] = p.row(t)[column]
	}
	p.keep(all, func(k int) bool { return k != column })
	return index
}
