package table

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

func cellsOf[T int64 | float64](values ...T) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, values)
	return data
}

// Whatever the order of its blocks' data, a grid's cells are those of the same CSV file.
func TestAGridMeansWhatItsFileDoes(t *testing.T) {
	const rows, columns = 9, 35
	random, texts := rand.New(rand.NewPCG(1, 2)), []string{"007", "NA", " a ", "2%", "1.5"}
	header := strings.Fields("day" + strings.Repeat(" x", columns) + " note")
	file := strings.Join(header, ",") + "\n"
	var days, codes []int64
	byRow, byColumn := make([]float64, rows*columns), make([]float64, rows*columns)
	for i := range rows {
		day := time.Date(1965+i, 3, 1, i%2*9, 0, 0, 0, time.UTC)
		days, codes = append(days, day.Unix()), append(codes, int64(i%(len(texts)+1)-1))
		file += strings.TrimSuffix(day.Format(time.DateTime), " 00:00:00")
		for j := range columns {
			v := []float64{random.NormFloat64(), 1e-300 * random.Float64(), math.NaN(), math.Inf(-1)}[(i+j)%4]
			byRow[i*columns+j], byColumn[j*rows+i] = v, v
			file += "," + strings.NewReplacer("NaN", "", "Inf", "inf").Replace(fmt.Sprint(v))
		}
		file += "," + append([]string{""}, texts...)[codes[i]+1] + "\n"
	}
	want, err := Read("t", strings.NewReader(file), Format{})
	if err != nil {
		t.Fatal(err)
	}
	for _, numbers := range []Block{{Data: cellsOf(byColumn...)}, {Data: cellsOf(byRow...), ByRow: true}} {
		numbers.Kind, numbers.Columns = NumberCells, columns
		got, err := Grid{Header: header, Rows: rows, Blocks: []Block{
			{Kind: DateCells, Columns: 1, Data: cellsOf(days...)}, numbers, {Kind: TextCells, Columns: 1, Texts: texts, Data: cellsOf(codes...)},
		}}.Read("t", Format{})
		if err != nil || got.Rows() != want.Rows() {
			t.Fatal(err)
		}
		describe := func(t *Table, i, j int) string {
			v, err := t.Number(i, j)
			if t.IsNumber(i, j) {
				return fmt.Sprint(t.Line(i), v, t.IsPercent(i, j))
			}
			return fmt.Sprint(t.Line(i), t.Text(i, j), t.IsMissing(i, j), t.IsWord(i, j), err != nil)
		}
		for i := range want.Rows() {
			for j := range want.Width(i) {
				if got, want := describe(got, i, j), describe(want, i, j); got != want {
					t.Errorf("cell %d, %d is %s, want %s", i, j, got, want)
				}
			}
		}
	}
}

// A received grid has every number in its place, over several strips, and each table read from it keeps its own texts.
func TestAReceivedGridCanBeReadAgain(t *testing.T) {
	const rows, columns = 1501, 43
	value := func(i, j int) float64 { return float64(i*columns + j) }
	var byRow, byColumn []float64
	for k := range rows * columns {
		byRow, byColumn = append(byRow, value(k/columns, k%columns)), append(byColumn, value(k%rows, k/rows))
	}
	data := slices.Concat(cellsOf(byColumn...), cellsOf(make([]int64, rows)...), cellsOf(byRow...))
	g := Grid{Rows: rows, Blocks: []Block{
		{Kind: NumberCells, Columns: columns}, {Kind: TextCells, Columns: 1, Texts: []string{"1,500"}}, {Kind: NumberCells, Columns: columns, ByRow: true},
	}}
	if err := g.Receive(bytes.NewReader(data[:len(data)-1])); err == nil {
		t.Error("short data was received")
	}
	if err := g.Receive(bytes.NewReader(data)); err != nil {
		t.Fatal(err)
	}
	tables := map[float64]*Table{}
	for mark, want := range map[string]float64{"point": 1500, "comma": 1.5} {
		var err error
		if tables[want], err = g.Read("t", Format{Decimal: mark}); err != nil {
			t.Fatal(err)
		}
	}
	for text, table := range tables {
		for i := range rows {
			numbers := byRow[i*columns:][:columns]
			for j, want := range slices.Concat(numbers, []float64{text}, numbers) {
				if got, err := table.Number(i, j); got != want {
					t.Fatalf("cell %d, %d is %v (%v), want %v", i, j, got, err, want)
				}
			}
		}
	}
}

func TestLabelsAreWords(t *testing.T) {
	labels := []string{"007", "NA", "1.5"}
	got, err := Grid{Header: []string{"NA"}, Rows: 3, Blocks: []Block{{Kind: LabelCells, Columns: 1, Texts: labels, Data: cellsOf[int64](0, 1, 2)}}}.Read("t", Format{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range append([]string{"NA"}, labels...) {
		if got.Text(i, 0) != want || !got.IsWord(i, 0) || got.IsMissing(i, 0) || got.IsNumber(i, 0) {
			t.Errorf("row %d is not the word %s", i, want)
		}
	}
}

func TestMisshapenGridsAreRefused(t *testing.T) {
	one := cellsOf[int64](1)
	for name, g := range map[string]Grid{
		"empty":        {},
		"short data":   {Rows: 2, Blocks: []Block{{Kind: NumberCells, Columns: 1, Data: one}}},
		"long header":  {Header: []string{"a", "b"}, Rows: 1, Blocks: []Block{{Kind: NumberCells, Columns: 1, Data: one}}},
		"unknown text": {Rows: 1, Blocks: []Block{{Kind: TextCells, Columns: 1, Texts: []string{"a"}, Data: one}}},
		"unknown kind": {Rows: 1, Blocks: []Block{{Kind: "complex", Columns: 1, Texts: []string{"a", "b"}, Data: one}}},
		"no columns":   {Rows: 2, Blocks: []Block{{Kind: NumberCells}}},
	} {
		if _, err := g.Read("t", Format{}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
