package setting

import "testing"

func TestSpell(t *testing.T) {
	keyword := func(name, value string) string { return name + "=" + value }
	for text, want := range map[string]string{
		"":                            "",
		"a column named --kind":       "a column named --kind",
		"give " + Name("sheet") + ".": "give sheet=.",
		To("kind", "prices") + " or " + To("kind", "returns"): "kind=prices or kind=returns",
		"half " + open + "a mention":                          "half " + open + "a mention",
		closing + open + ".csv: " + Name("sheet"):             closing + open + ".csv: sheet=",
	} {
		if got := Spell(text, keyword); got != want {
			t.Errorf("Spell(%q) = %q, want %q", text, got, want)
		}
	}
}
