package bridge

import (
	"slices"
	"strconv"
	"strings"
)

// reserved are Python's own words, which no keyword may be.
var reserved = strings.Fields("and as assert async await break class continue def del elif else except finally for " +
	"from global if import in is lambda nonlocal not or pass raise return try while with yield")

// Spell is Python's [setting.Spelling]: max_assets, from_ or loss="logistic".
func Spell(name, value string) string {
	keyword := strings.ReplaceAll(name, "-", "_")
	if slices.Contains(reserved, keyword) {
		keyword += "_"
	}
	if value == "" {
		return keyword
	}
	if _, err := strconv.ParseFloat(value, 64); err != nil {
		value = strconv.Quote(value)
	}
	return keyword + "=" + value
}
