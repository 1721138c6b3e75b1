package bridge

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ellzero/ellzero/internal/app/request"
	"github.com/ellzero/ellzero/internal/input/table"
)

// A caller is the other end of a running Main.
type caller struct {
	testing.TB
	in   io.WriteCloser
	out  io.Reader
	code chan int
}

func start(tb testing.TB, configure Configure) caller {
	stdin, in := io.Pipe()
	out, stdout := io.Pipe()
	c := caller{tb, in, out, make(chan int, 1)}
	go func() { c.code <- Main([]string{Protocol}, configure, stdin, stdout, io.Discard) }()
	tb.Cleanup(func() { _ = errors.Join(in.Close(), out.Close()) })
	return c
}

func (c caller) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

// send writes a frame, and waits for the receipt of a call.
func (c caller) send(message call, data ...[]byte) {
	header, err := json.Marshal(message)
	c.must(err)
	for _, piece := range append([][]byte{binary.LittleEndian.AppendUint64(nil, uint64(len(header))), header}, data...) {
		_, err = c.in.Write(piece)
		c.must(err)
	}
	if !message.Cancel {
		if got := c.read(1); got[0] != receipt {
			c.Fatalf("the receipt is %q", got)
		}
	}
}

func (c caller) read(n int) []byte {
	content := make([]byte, n)
	_, err := io.ReadFull(c.out, content)
	c.must(err)
	return content
}

func (c caller) receive() (r reply, parts map[string]string) {
	c.must(json.Unmarshal(c.read(int(binary.LittleEndian.Uint64(c.read(8)))), &r))
	parts = map[string]string{}
	for _, p := range r.Parts {
		parts[p.Format] = string(c.read(p.Length))
	}
	return r, parts
}

func portfolioCall(settings ...string) call {
	r := request.Request{Command: "portfolio"}
	for _, s := range settings {
		name, value, _ := strings.Cut(s, "=")
		r.Set(name, value)
	}
	return call{Request: r}
}

// Uncorrelated assets are held in inverse proportion to their variances.
func TestACallOnBinaryTables(t *testing.T) {
	message := portfolioCall("cov=c")
	message.Tables = map[string]table.Grid{"c": {Header: []string{"007", "NA"}, Rows: 2, Blocks: []table.Block{{Kind: table.NumberCells, Columns: 2}}}}
	data, _ := binary.Append(nil, binary.LittleEndian, []float64{1, 0, 0, 3})
	c := start(t, nil)
	for range 2 {
		c.send(message, data)
		r, parts := c.receive()
		var result struct{ Weights map[string]float64 }
		c.must(json.Unmarshal([]byte(parts["json"]), &result))
		if w := result.Weights; !r.Solved || math.Abs(w["007"]-0.75)+math.Abs(w["NA"]-0.25) > 1e-9 {
			t.Errorf("reply %+v, weights %v", r, w)
		}
		for _, format := range []string{"text", "csv", "html"} {
			if !strings.Contains(parts[format], "007") {
				t.Errorf("the %s lacks an asset: %q", format, parts[format])
			}
		}
		c.send(call{Cancel: true}) // too late, so it must not reach the next call
	}
}

func TestFailuresSayWhoseTheyAre(t *testing.T) {
	c := start(t, func(request.Request, string) (request.Request, error) { panic("a bug") })
	c.send(portfolioCall("sample=true", "max-assets=x"))
	if r, _ := c.receive(); r.Failure != badInput || !strings.HasPrefix(r.Message, `max_assets is "x"`) {
		t.Errorf("got %+v", r)
	}
	message := portfolioCall()
	message.Config = "any"
	c.send(message)
	if r, _ := c.receive(); r.Failure != fault || !strings.HasPrefix(r.Message, "a bug\n") {
		t.Errorf("got %+v", r)
	}
}

// endless would take an hour, if it is not stopped.
var endless = portfolioCall("sample=true", "max-assets=20", "min-weight=4%", "allow-short=true", "gap=0", "time-limit=1h", "threads=1")

func TestCancelEndsTheCall(t *testing.T) {
	c := start(t, nil)
	c.send(endless)
	c.send(call{Cancel: true})
	if r, parts := c.receive(); r.Failure != interrupted && !strings.Contains(parts["json"], `"stop": "interrupt"`) {
		t.Errorf("got %+v, %s", r, parts["json"])
	}
}

func TestClosingTheInputEndsServing(t *testing.T) {
	c := start(t, nil)
	c.send(endless)
	go io.Copy(io.Discard, c.out) //nolint:errcheck // until the test closes it
	c.must(c.in.Close())
	if code := <-c.code; code != 0 {
		t.Errorf("exit %d", code)
	}
}

func TestStrangersAreRefused(t *testing.T) {
	for protocol, want := range map[string]string{"0": "install the package again", Protocol: "not from the Python package"} {
		var stderr bytes.Buffer
		if code := Main([]string{protocol}, nil, strings.NewReader("date,A,B\n"), io.Discard, &stderr); code != 2 || !strings.Contains(stderr.String(), want) {
			t.Errorf("exit %d, %q", code, &stderr)
		}
	}
}

func TestSpell(t *testing.T) {
	for want, mention := range map[string][2]string{"max_assets": {"max-assets"}, "from_": {"from"}, "rank=3": {"rank", "3"}, `loss="logistic"`: {"loss", "logistic"}} {
		if got := Spell(mention[0], mention[1]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// BenchmarkLargeFrame is a call on five years of 5,000 assets, with next to no search.
func BenchmarkLargeFrame(b *testing.B) {
	const days, assets = 1260, 5000
	random, grid := rand.New(rand.NewPCG(1, 2)), table.Grid{Rows: days, Blocks: []table.Block{{Kind: table.NumberCells, Columns: assets}}}
	var data []byte
	for j := range assets {
		grid.Header = append(grid.Header, fmt.Sprint("S", j))
		for range days {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(100+random.NormFloat64()))
		}
	}
	message := portfolioCall("max-assets=10", "effort=1e-6", "holdout=0", "threads=1")
	message.Inputs, message.Tables = []string{"prices"}, map[string]table.Grid{"prices": grid}
	c := start(b, nil)
	for b.Loop() {
		c.send(message, data)
		if r, _ := c.receive(); r.Failure != "" {
			b.Fatal(r.Message)
		}
	}
}
