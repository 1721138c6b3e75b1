package table

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// infinities are words, so that they are refused where a number is needed. They are
// the first texts of a grid's table, which fixes their cells before there is a table.
var infinities = []string{"-inf", "inf"}

// received is room for all the cells of a grid, row after row, with its numbers in place.
type received struct {
	cells []float64
	taken atomic.Bool // by a table, which writes only between the numbers
}

// Receive reads the data of g's blocks from r, from left to right. Numbers go straight to
// their places in the table that Read will return. The caller has checked g's size.
func (g *Grid) Receive(r io.Reader) (err error) {
	g.received = new(received)
	g.received.cells, err = g.placeNumbers(func(block *Block, place kernel.Matrix) error {
		if block.Kind == NumberCells {
			return readNumbers(place, r, block.ByRow)
		}
		block.Data = make([]byte, cellBytes*g.Rows*block.Columns)
		_, err := io.ReadFull(r, block.Data)
		return err
	})
	return err
}

// numbers returns room for all the cells of one table, with the numbers in place.
func (g Grid) numbers() ([]float64, error) {
	if g.received != nil && !g.received.taken.Swap(true) {
		return g.received.cells, nil
	}
	left := 0
	return g.placeNumbers(func(block *Block, place kernel.Matrix) (err error) {
		switch {
		case block.Kind != NumberCells:
		case g.received != nil:
			place.CopyFrom(g.matrix(g.received.cells).View(0, left, g.Rows, block.Columns))
		default:
			err = readNumbers(place, bytes.NewReader(block.Data), block.ByRow)
		}
		left += block.Columns
		return err
	})
}

func (g Grid) matrix(cells []float64) kernel.Matrix {
	width := g.Width()
	return kernel.Matrix{Rows: g.Rows, Cols: width, Stride: width, Data: cells}
}

// placeNumbers makes room for all the cells, and calls fill with each block's part of it.
func (g Grid) placeNumbers(fill func(block *Block, place kernel.Matrix) error) ([]float64, error) {
	all, left := g.matrix(make([]float64, g.Rows*g.Width())), 0
	memory.PreferHugePages(all.Data)
	for k := range g.Blocks {
		block := &g.Blocks[k]
		if g.Rows == 0 || block.Columns == 0 {
			continue
		}
		if err := fill(block, all.View(0, left, g.Rows, block.Columns)); err != nil {
			return nil, err
		}
		left += block.Columns
	}
	return all.Data, nil
}

// readNumbers fills place from r, by strips of rows or columns that stay in the cache.
func readNumbers(place kernel.Matrix, r io.Reader, byRow bool) error {
	const (
		stripCells = 1 << 15
		leastLines = 8 // so that a strip of columns fills whole cache lines of place
		readCells  = 1 << 15
	)
	lines, length := place.Cols, place.Rows
	if byRow {
		lines, length = length, lines
	}
	step := min(lines, max(stripCells/length/leastLines, 1)*leastLines)
	cells := make([]float64, step*length)
	data := make([]byte, cellBytes*min(readCells, len(cells)))
	for first := 0; first < lines; first += step {
		strip := kernel.Matrix{Rows: min(step, lines-first), Cols: length, Stride: length, Data: cells}
		for part := range slices.Chunk(cells[:strip.Rows*length], readCells) {
			if _, err := io.ReadFull(r, data[:cellBytes*len(part)]); err != nil {
				return err
			}
			decode(part, data)
		}
		if byRow {
			place.View(first, 0, strip.Rows, length).CopyFrom(strip)
		} else {
			kernel.Transpose(place.View(0, first, length, strip.Rows), strip)
		}
	}
	return nil
}

// decode is the hot loop: it fills cells with the numbers in data. NaN becomes a blank.
func decode(cells []float64, data []byte) {
	for j := range cells {
		cells[j] = math.Float64frombits(binary.LittleEndian.Uint64(data[cellBytes*j : cellBytes*j+cellBytes]))
	}
	if kernel.MaxAbs(cells) <= math.MaxFloat64 {
		return
	}
	for j, v := range cells {
		switch {
		case math.IsNaN(v):
			cells[j] = textCell(0)
		case math.IsInf(v, -1):
			cells[j] = textCell(1)
		case math.IsInf(v, 1):
			cells[j] = textCell(2)
		}
	}
}
