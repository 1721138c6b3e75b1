package table

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// A Grid is a table in memory, such as a data frame, by typed columns. It means
// what the same cells would in a file, except that a label is always a name.
type Grid struct {
	Header []string `json:"header,omitempty"` // a label for each column; nil if any header is among the rows
	// Levels are the parts of the Header's labels, a row for each, if they have several.
	Levels [][]string `json:"levels,omitempty"`
	Rows   int        `json:"rows"`
	Blocks []Block    `json:"blocks"` // from left to right

	received *received // nil unless the data came by Receive
}

// A Block is adjacent columns of one kind.
type Block struct {
	Kind    CellKind `json:"kind"`
	Columns int      `json:"columns"`
	ByRow   bool     `json:"by_row,omitempty"` // Data holds row after row, and not column after column
	Texts   []string `json:"texts,omitempty"`
	Data    []byte   `json:"data,omitempty"` // eight bytes for each cell, little-endian
}

// A CellKind says how to read the eight bytes of a cell.
type CellKind string

// The kinds of cell.
const (
	NumberCells CellKind = "number" // a float64; NaN is blank
	DateCells   CellKind = "date"   // seconds since 1970 on a clock without a zone; the least int64 is blank
	TextCells   CellKind = "text"   // a place in Texts, which is read as in a file; a negative one is blank
	LabelCells  CellKind = "label"  // likewise, but a word even if it is spelt like 007 or NA
)

// GridOf returns rows, the header included, as a grid of text. Short rows end in blanks.
func GridOf(rows [][]string) Grid {
	block := Block{Kind: TextCells, ByRow: true}
	for _, row := range rows {
		block.Columns = max(block.Columns, len(row))
	}
	for _, row := range rows {
		block.Texts = append(append(block.Texts, row...), make([]string, block.Columns-len(row))...)
	}
	for k := range block.Texts {
		block.Data = binary.LittleEndian.AppendUint64(block.Data, uint64(k))
	}
	return Grid{Rows: len(rows), Blocks: []Block{block}}
}

// Read is [Read] for a grid. Its rows count as the lines of a file, below those of the header.
func (g Grid) Read(name string, f Format) (*Table, error) {
	return build(name, f, func(b *builder) error { return b.loadGrid(g) })
}

// Labelled reports whether the header is known to hold labels, as a grid's does.
func (t *Table) Labelled() bool { return t.labelled }

// IsLabel reports whether a cell is a grid's label for its row or column.
func (t *Table) IsLabel(i, j int) bool {
	_, x := t.cell(i, j)
	return x != nil && x.label
}

// Levels returns a view with a row of header for each part of the labels, or nil if they have but one.
func (t *Table) Levels() *Table {
	if t.levels == nil {
		return nil
	}
	view := t.Slice(0, t.Rows())
	view.rows, view.levels = slices.Concat(t.levels, t.rows[1:]), nil
	return view
}

var errMisshapen = errors.New("the table's data does not match its shape")

// Width returns the number of columns.
func (g Grid) Width() (width int) {
	for _, block := range g.Blocks {
		width += block.Columns
	}
	return width
}

func (g Grid) check() error {
	misshapen := func(block Block) bool {
		placed := g.received != nil && block.Kind == NumberCells
		return block.Columns < 1 || !placed && int64(len(block.Data)) != cellBytes*int64(g.Rows)*int64(block.Columns)
	}
	if g.Rows < 0 || slices.ContainsFunc(g.Blocks, misshapen) || g.Header != nil && len(g.Header) != g.Width() {
		return errMisshapen
	}
	return CheckCells(g.Rows, g.Width())
}

// steps returns how many bytes apart the rows and the columns of a block are.
func (block *Block) steps(rows int) (down, across int) {
	if block.ByRow {
		return cellBytes * block.Columns, cellBytes
	}
	return cellBytes, cellBytes * rows
}

// loadGrid writes each cell once, in its final place: first the numbers, and then the rest by rows.
func (b *builder) loadGrid(g Grid) error {
	if err := g.check(); err != nil {
		return err
	}
	b.labels(infinities)
	line, width := max(len(g.Levels), min(len(g.Header), 1)), g.Width()
	for k, level := range g.Levels {
		b.t.levels = append(b.t.levels, row{b.labels(level), k + 1})
	}
	b.t.labelled = g.Header != nil
	if err := b.keepRow(b.labels(g.Header), line); err != nil {
		return err
	}
	cells, err := g.numbers()
	if err != nil {
		return err
	}
	for i := range g.Rows {
		b.cells = cells[i*width : i*width : (i+1)*width]
		for k := range g.Blocks {
			if err := b.addBlockRow(&g.Blocks[k], i, g.Rows); err != nil {
				return err
			}
		}
		if err := b.keepRow(b.cells, line+1+i); err != nil {
			return err
		}
	}
	return nil
}

// addBlockRow adds row i of a block that has so many rows. Numbers are in place already.
func (b *builder) addBlockRow(block *Block, i, rows int) error {
	if block.Kind == NumberCells {
		b.cells = b.cells[:len(b.cells)+block.Columns]
		return nil
	}
	down, across := block.steps(rows)
	for j := range block.Columns {
		switch v := int64(binary.LittleEndian.Uint64(block.Data[i*down+j*across:])); {
		case v == math.MinInt64, v < 0 && block.Kind != DateCells:
			b.add(nil)
		case block.Kind == DateCells:
			b.addDate(time.Unix(v, 0).UTC())
		case v >= int64(len(block.Texts)):
			return errMisshapen
		case block.Kind == TextCells:
			b.add([]byte(block.Texts[v]))
		case block.Kind == LabelCells:
			b.cells = append(b.cells, b.label(block.Texts[v]))
		default:
			return fmt.Errorf("%q is no kind of cell", block.Kind)
		}
	}
	return nil
}

func (b *builder) addDate(t time.Time) {
	layout := time.DateTime
	if (Date{Time: t}).Clock() == 0 {
		layout = time.DateOnly
	}
	var spelt [len(time.DateTime)]byte
	b.add(t.AppendFormat(spelt[:0], layout))
}

func (b *builder) labels(names []string) []float64 {
	cells := make([]float64, len(names))
	for j, name := range names {
		cells[j] = b.label(name)
	}
	return cells
}

// label returns a cell that is a word however it is spelt, unless it is blank.
func (b *builder) label(name string) float64 {
	key := "\x00" + name // apart from the same word as text
	k, ok := b.index[key]
	if s := b.clean([]byte(name)); !ok && s != "" {
		k = b.newText(s, len(key))
		b.index[key] = k
		x := &b.t.texts[k]
		x.value, x.settled, x.label = math.NaN(), true, true
	}
	return textCell(k)
}
