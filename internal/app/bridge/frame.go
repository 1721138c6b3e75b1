package bridge

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"

	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/table"
)

// Each message is a frame: the length of a JSON header, in eight bytes and
// little-endian; the header; and the bytes that the header calls for.
// A call is answered by the one byte of a receipt, and later by a reply.
// A caller that gets no receipt knows that nothing was run.
const receipt = 6

// maxHeaderBytes keeps a stream that is no frame from filling the memory.
const maxHeaderBytes = 1 << 32

// manyCells is the size of a table from which it pays to collect the last call's arrays
// first: their pages are then used again, and fresh ones cost more than filling them.
const manyCells = 1 << 20

// A call is followed by the data of its tables' blocks, in the order of the tables' names.
type call struct {
	Cancel bool `json:"cancel"` // asks the running call for its best so far; the rest is empty
	request.Request
	Folder string `json:"folder"` // to which paths are relative
	Config string `json:"config"` // the path of a config file
	Stdin  string `json:"stdin"`  // what the input "-" reads, such as a saved fit

	refusal error // of a table that was too large to keep
}

// A reply is followed by its renderings of the report, of the lengths that it gives.
type reply struct {
	Failure  failure  `json:"failure,omitempty"` // it may have a report even so, if only saving failed
	Message  string   `json:"message,omitempty"`
	Warnings []string `json:"warnings"`
	Solved   bool     `json:"solved"`
	Parts    []part   `json:"parts,omitempty"`
}

// A failure says whose doing an error is.
type failure string

const (
	badInput    failure = "input"
	interrupted failure = "interrupt" // before there was anything to report
	fault       failure = "fault"     // a bug
)

type part struct {
	Format  string `json:"format"`
	Length  int    `json:"length"`
	content []byte
}

func readCall(r io.Reader) (*call, error) {
	var length uint64
	if err := binary.Read(r, binary.LittleEndian, &length); err != nil {
		return nil, err
	}
	if length > maxHeaderBytes {
		return nil, fmt.Errorf("the input is not from the Python package, which %s serves", Command)
	}
	header := make([]byte, length)
	if _, err := io.ReadFull(r, header); err != nil {
		return nil, err
	}
	c := new(call)
	if err := json.Unmarshal(header, c); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(c.Tables)) {
		if err := c.readTable(r, name); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// readTable fills the blocks of a table, or skips them if they would not fit in memory.
func (c *call) readTable(r io.Reader, name string) (err error) {
	const cellBytes = 8
	grid := c.Tables[name]
	if grid.Rows < 0 || slices.ContainsFunc(grid.Blocks, func(b table.Block) bool { return b.Columns < 0 }) {
		return fmt.Errorf("%s has a negative size", name)
	}
	width := grid.Width()
	if err = table.CheckCells(grid.Rows, width); err != nil {
		c.refusal = fmt.Errorf("%s: %w", name, err)
		_, err = io.CopyN(io.Discard, r, cellBytes*int64(grid.Rows)*int64(width))
		return err
	}
	if grid.Rows*width > manyCells {
		runtime.GC()
	}
	err = grid.Receive(r)
	c.Tables[name] = grid
	return err
}

func (r reply) write(w io.Writer) error {
	header, err := json.Marshal(r)
	if err != nil {
		return err
	}
	frame := bytes.NewBuffer(binary.LittleEndian.AppendUint64(nil, uint64(len(header))))
	frame.Write(header)
	for _, p := range r.Parts {
		frame.Write(p.content)
	}
	_, err = frame.WriteTo(w)
	return err
}
