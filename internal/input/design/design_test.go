package design

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/input/table"
)

// framed reads a table whose lines are separated by bars.
func framed(t testing.TB, text string) *table.Table {
	t.Helper()
	whole, err := table.Read("t.csv", strings.NewReader(strings.ReplaceAll(text, "|", "\n")), table.Format{})
	if err == nil {
		whole, err = whole.Frame()
	}
	if err != nil {
		t.Fatal(err)
	}
	return whole
}

func TestBuild(t *testing.T) {
	for _, c := range []struct {
		name, text string
		spec       Spec
		want, note string // names, X by rows, Y and classes
	}{
		{"dummies", "g,x,y|b,1,5|C,2,6|a,3,7|b,4,8", Spec{}, "[g=b g=C x] [1 0 1 0 1 2 0 0 3 1 0 4] [5 6 7 8] []", ""},
		{"gaps", "g,x,y|a,1,5|c,NA,6|b,3,7|,4,8|a,5,|a,,1", Spec{}, "[g=b x] [0 1 1 3] [5 7] []", "dropped 4 of 6 rows, the first on line 3, for values missing in x (2), y (1), g (1)"},
		{"gaps in an excluded column", "g,x,y|1,1,5|,2,6", Spec{Exclude: []string{"g"}}, "[x] [1 2] [5 6] []", ""},
		{"None is a level", "g,y|None,1|Brick,2|None,3|NA,4", Spec{}, "[g=None] [1 0 1] [1 2 3] []", "dropped 1 of 4"},
		{"every level", "g,h,y|a,p,1|b,q,2|a,q,3", Spec{EveryLevel: true}, "[g=a g=b h=p h=q] [1 0 1 0 0 1 0 1 1 0 0 1] [1 2 3] []", ""},
		{"North America", "g,x,y|NA,1,1|EMEA,2,2|NA,NA,3|NA,4,4|,5,5", Spec{}, "[g=NA x] [1 1 0 2 1 4] [1 2 4] []", `"NA" was read as a level of g`},
		{"Namibia", "g,y|ZA,1|NA,2|BW,3|NA,4", Spec{}, "[g=NA g=ZA] [0 1 1 0 0 0 1 0] [1 2 3 4] []", `"NA" was read as a level of g`},
		{"NA among letters", "g,y|F,1|NA,2|M,3|F,4", Spec{}, "[g=M] [0 1 0] [1 3 4] []", `"NA" was read as missing in g`},
		{"NA beside North America", "g,y|Asia,1|NA,2|North America,3|Asia,4", Spec{}, "[g=North America] [0 1 0] [1 3 4] []", "read as missing"},
		{"NA among numbered levels", "g,y|10,1|NA,2|20,3", Spec{Categorical: []string{"g"}}, "[g=20] [0 1] [1 3] []", "dropped 1 of 3"},
		{"unnamed row names", ",x,y|7,1,5|8,2,6", Spec{}, "[x] [1 2] [5 6] []", ""},
		{"row names of R", "x y|r1 1 5|r2 2 6", Spec{}, "[x] [1 2] [5 6] []", ""},
		{"identifiers", "ID,x,who,y|7,1,p,5|8,2,q,6|9,4,r,7", Spec{}, "[x] [1 2 4] [5 6 7] []", "row names, with a different value in most rows: ID, who"},
		{"a wanted identifier", "id,y|7,5|8,6", Spec{Include: []string{"id"}}, "[id] [7 8] [5 6] []", ""},
		{"a market index", "index,y|7.5,5|8,6", Spec{}, "[index] [7.5 8] [5 6] []", ""},
		{"empty column", "x,e,y|1,,5|2,NA,6", Spec{}, "[x] [1 2] [5 6] []", "left out as empty: e"},
		{"a row of totals", "x,y|1,5|2,6|Total:,11", Spec{}, "[x] [1 2] [5 6] []", "left out line 4"},
		{"levels that look alike", "g,y|a,5|A,6|a,7", Spec{}, "[g=a] [1 0 1] [5 6 7] []", `"A" and "a" are different levels`},
		{"one level", "x,g,y|1,a,5|2,a,6", Spec{}, "[x] [1 2] [5 6] []", "left out as constant: g"},
		{"numbers as levels", "n,y|10,1|9.0,2|3+,3|9,4", Spec{Categorical: []string{"n"}}, "[n=10 n=3+] [1 0 0 0 0 1 0 0] [1 2 3 4] []", ""},
		{"a number among words", "g,y|a,1|b,2|a,3|4,4", Spec{}, "[g=a g=b] [1 0 0 1 1 0 0 0] [1 2 3 4] []", ""},
		{"classes of text", "x,y|1,yes|2,no|3,yes", Spec{}, "[x] [1 2 3] [1 0 1] [no yes]", ""},
		{"classes of numbers", "x,y|1,10|2,-1|3,10.0", Spec{Classify: true}, "[x] [1 2 3] [1 0 1] [-1 10]", ""},
		{"a comma in a name", `"a,b",a,b,c,y|1,2,3,4,5|2,3,4,5,6`, Spec{Exclude: []string{"a,b", "b, c"}}, "[a] [2 3] [5 6] []", ""},
	} {
		c.spec.Target = "y"
		d, err := Build(framed(t, c.text), c.spec)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := fmt.Sprint(d.Names, d.X.RawMatrix().Data, d.Y, d.Classes); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
		if notes := strings.Join(d.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: notes %q, want %q", c.name, notes, c.note)
		}
	}
}

func TestBuildRefuses(t *testing.T) {
	for _, c := range []struct {
		text string
		spec Spec
		want string
	}{
		{"x,y|1,1|2,2|3O,3|4,4", Spec{}, `line 4, column 1 (x): "3O" is not a number`},
		{"x,y|<1,1|<1,2|<1,3|4,4|5,5", Spec{}, `line 2, column 1 (x): "<1" is not a number`},
		{"x,y|1,1|2,two|3,3", Spec{}, `line 3, column 2 (y): "two" is not a number`},
		{"x,y|1,a|2,b|3,c", Spec{}, `has the values "a", "b", "c"`},
		{"x,y|1,1|2,1", Spec{Classify: true}, "exactly two"},
		{"x,Y|1,1|2,2", Spec{}, `did you mean "Y"?`},
		{"1,2|3,4|5,6", Spec{}, "add a header"},
		{"x,x,y|1,1,1|2,2,2", Spec{}, "more than one column"},
		{"x,,y|1,1,1|2,2,2", Spec{}, "name the column"},
		{"g,g=b,y|a,1,1|b,2,2", Spec{}, `both be called "g=b"`},
		{"x,y|1,1", Spec{}, "too few rows"},
		{"x,y|1,1|,2|NA,3", Spec{}, "only 1 of 3 rows are complete, for values missing in x (2)"},
		{"x,y|1,1|2,2", Spec{Exclude: []string{"x"}}, "no column is left"},
		{"x,y|1,1|2,2", Spec{Exclude: []string{"z"}}, `no column "z" for ` + setting.Name("exclude")},
		{"x,y|1,1|2,2", Spec{Exclude: []string{"y"}}, "is the target"},
		{"x,z,y|1,1,1|2,2,2", Spec{Exclude: []string{"z"}, Include: []string{"z"}}, setting.Name("include") + `: "z" is not among the predictors`},
	} {
		c.spec.Target = "y"
		if _, err := Build(framed(t, c.text), c.spec); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %s", c.text, err, c.want)
		}
	}
}

func TestIncludeNamesColumnsOrDummies(t *testing.T) {
	const text = "g,h,x,y|a,p,1,1|b,q,2,2|c,r,3,3|a,p,4,4"
	d, err := Build(framed(t, text), Spec{Target: "y", Include: []string{"g,h=r", "g=b"}})
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"g=b", "g=c", "h=r"}; !slices.Equal(d.Forced, want) {
		t.Errorf("forced %v, want %v", d.Forced, want)
	}
}

func BenchmarkWide(b *testing.B) {
	const rows, columns = 1000, 10_000
	var text strings.Builder
	for j := range columns {
		fmt.Fprintf(&text, "x%d,", j)
	}
	text.WriteString("y\n" + strings.Repeat(strings.Repeat("-0.123456,", columns)+"1.5\n", rows))
	for b.Loop() {
		if _, err := Build(framed(b, text.String()), Spec{Target: "y"}); err != nil {
			b.Fatal(err)
		}
	}
}
