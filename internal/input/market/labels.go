package market

import (
	"fmt"
	"slices"
	"strings"
)

// A label is what a header says of a column: whose it is, and which field.
type label struct {
	asset string
	field field
}

// datastreamFields follow a code, as in VOD(RI). Alone they would be tickers.
var datastreamFields = map[string]quantity{
	"RI)": adjustedClose, "P)": closingPrice, "UP)": unadjustedClose, "PO)": openingQuote, "PH)": otherQuantity, "PL)": otherQuantity,
	"VO)": tradedVolume, "MV)": tradedVolume,
}

// cutField splits a header into an asset and the longest field at its start or
// its end. The asset is "" if there is no such field. seen holds the endings
// looked up so far, which thousands of headers may share.
func (s dataFile) cutField(header string, fieldFirst bool, seen map[string]field) label {
	starts := wordStarts(header)
	if fieldFirst {
		slices.Reverse(starts)
	}
	for _, at := range starts {
		asset, text := header[:at], header[at:]
		if fieldFirst {
			asset, text = text, asset
		}
		f, ok := seen[text]
		switch {
		case fieldFirst:
			f = lookUpField(fold(text))
		case !ok:
			f = fieldOf(text)
			seen[text] = f
		}
		if q, ok := datastreamFields[text]; ok && !fieldFirst {
			f.quantity = q
		}
		f.text, asset = strings.Trim(text, separators), strings.Trim(asset, separators)
		if s.known(f) && asset != "" {
			return label{asset, f}
		}
	}
	return label{}
}

// cutFields splits headers such as AAPL.Close and Close_AAPL, all the same way
// round, since LOW and OPEN are tickers too.
func (s dataFile) cutFields(headers []string) []label {
	var best []label
	most, seen := -1, map[string]field{}
	for _, fieldFirst := range []bool{false, true} {
		labels, score := make([]label, len(headers)), 0
		for k, header := range headers {
			labels[k] = s.cutField(header, fieldFirst, seen)
			switch {
			case labels[k].field.makesHistory():
				score += 2
			case labels[k].asset != "":
				score++
			}
		}
		if score > most {
			best, most = labels, score
		}
	}
	return best
}

// groupFields labels the headers that are several fields of one asset. Any other
// is an asset under its whole name, as "Low Vol" and "Gold Price" are.
func (s dataFile) groupFields(headers []string, columns []int) (labels []label, grouped bool, err error) {
	labels = s.cutFields(headers)
	count, telling, hasBareField := map[string]int{}, map[string]bool{}, map[string]bool{}
	for _, l := range labels {
		q := l.field.quantity
		count[l.asset]++
		telling[l.asset] = telling[l.asset] || q.makesHistory() || q == openingQuote || q == tradedVolume || s.asked(l.field)
		hasBareField[l.asset] = hasBareField[l.asset] || q == adjustedClose || q == openingQuote || q == tradedVolume
	}
	for k, header := range headers {
		if labels[k].asset == "" && hasBareField[header] { // AAPL beside AAPL Volume
			labels[k] = label{header, field{text: header, quantity: closingPrice, rank: len(knownFields)}}
			count[header]++
		}
	}
	isGroup := func(asset string) bool { return asset != "" && count[asset] > 1 && telling[asset] }
	fields := map[string][]series{}
	for k, l := range labels {
		if !isGroup(l.asset) {
			continue
		}
		if fields[l.asset] = append(fields[l.asset], series{field: l.field, column: columns[k]}); len(fields[l.asset]) == count[l.asset] && !hasBareField[l.asset] {
			if telling[l.asset], err = s.areOneAsset(fields[l.asset], false); err != nil {
				return nil, false, err
			}
		}
	}
	grouped = slices.ContainsFunc(labels, func(l label) bool { return isGroup(l.asset) })
	for k, header := range headers {
		if isGroup(labels[k].asset) {
			continue
		}
		labels[k].asset = header
		if !labels[k].field.makesHistory() && !s.asked(labels[k].field) {
			labels[k].field = field{}
		}
		if !grouped || labels[k].field.text != "" {
			continue
		}
		for _, at := range wordStarts(header) { // AAPL.RSI beside AAPL.Open and AAPL.Close
			switch left, right := strings.Trim(header[:at], separators), strings.Trim(header[at:], separators); {
			case isGroup(left):
				labels[k] = label{left, field{text: right}}
			case isGroup(right):
				labels[k] = label{right, field{text: left}}
			}
		}
	}
	return labels, grouped, nil
}

func (s *dataFile) labelColumns(columns, ownDates, dates []int) ([]label, error) {
	labels := make([]label, len(columns))
	switch s.top {
	case 0:
		for k, name := range numbered(len(columns)) {
			labels[k].asset = name
		}
		s.Notes = append(s.Notes, fmt.Sprintf("%s has no header, so its assets are named 1 to %d", s.Name, len(columns)))
		return labels, nil
	case 2:
		names, fields := s.covering(0, columns, dates), s.covering(1, columns, dates)
		for k := range labels {
			labels[k] = label{s.Text(0, names[k]), fieldOf(s.Text(1, fields[k]))}
		}
		return labels, nil
	}
	if len(dates) > 1 && s.labelByDates(labels, columns, ownDates) {
		return labels, nil
	}
	headers, err := s.Names(len(columns), func(k int) (int, int) { return 0, columns[k] })
	if err != nil {
		return nil, err
	}
	labels, grouped, err := s.groupFields(headers, columns)
	if err == nil && !grouped {
		err = s.checkNoBars(columns)
	}
	return labels, err
}

// labelByDates labels bare fields by the names over their dates, if all the columns are such.
func (s dataFile) labelByDates(labels []label, columns, dates []int) bool {
	for k, j := range columns {
		name, cut := cutDateHeader(s.Text(0, dates[k]))
		if !cut {
			name = s.Text(0, dates[k])
		}
		labels[k] = label{name, fieldOf(s.Text(0, j))}
		if name == "" || s.Text(0, j) != "" && !s.known(labels[k].field) {
			return false
		}
	}
	return true
}
