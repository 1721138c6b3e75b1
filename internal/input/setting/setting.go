// Package setting lets a message name a setting without spelling it. Each front
// end has its own spelling, such as --max-assets or max_assets, and applies it
// with [Spell] to every error and warning that it shows.
package setting

import "strings"

// A mention is open + name + closing, or open + name + between + value + closing.
// The marks are noncharacters, which Unicode keeps for a program's own use.
const (
	open    = "\ufdd0"
	between = "\ufdd1"
	closing = "\ufdd2"
)

// Name returns a mention of the setting, whose name is in lower case with hyphens.
func Name(name string) string { return open + name + closing }

// To returns a mention of the setting given a value.
func To(name, value string) string { return open + name + between + value + closing }

// Mentioned reports whether text mentions a setting.
func Mentioned(text string) bool {
	_, rest, _ := strings.Cut(text, open)
	return strings.Contains(rest, closing)
}

// A Spelling writes a setting as a front end's users do. The value may be empty.
type Spelling func(name, value string) string

// All returns the messages with each mention spelt, in a new slice that is never nil.
func (spell Spelling) All(messages []string) []string {
	spelt := make([]string, len(messages))
	for i, message := range messages {
		spelt[i] = Spell(message, spell)
	}
	return spelt
}

// Spell returns text with each mention spelt.
func Spell(text string, spell Spelling) string {
	var spelt strings.Builder
	for {
		head, rest, closed := strings.Cut(text, closing)
		if !closed {
			return spelt.String() + text
		}
		// The last opening counts, so that a stray mark in a user's text stays text.
		if at := strings.LastIndex(head, open); at >= 0 {
			name, value, _ := strings.Cut(head[at+len(open):], between)
			spelt.WriteString(head[:at] + spell(name, value))
		} else {
			spelt.WriteString(head + closing)
		}
		text = rest
	}
}
