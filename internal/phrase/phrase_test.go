package phrase

import "testing"

func TestPhrases(t *testing.T) {
	items := []string{"a", "b", "c", "d"}
	for _, c := range []struct{ got, want string }{
		{Count(0, "date"), "0 dates"},
		{Count(1, "date"), "1 date"},
		{List(nil, 3, 2), ""},
		{List(items[:3], 3, 2), "a, b, c"},
		{List(items, 3, 2), "a, b and 2 more"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
