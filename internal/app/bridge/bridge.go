// Package bridge is the front end that serves the Python package. It answers
// one call at a time, from standard input to standard output, until its input
// closes. The protocol, in frame.go, is private: both ends ship in one wheel.
package bridge

//go:generate go run ./pygen ../../../python/ellzero/_commands.py

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"time"

	"github.com/ellzero/ellzero/internal/app/request"
)

// Command is the program's first argument when it is to serve. The second is the caller's [Protocol].
const Command = "__python"

// Protocol changes whenever one end would misread the other.
const Protocol = "1"

const (
	// grace is how long a call may take to wind up, and remove its partial files, once its caller has gone.
	grace = time.Second
	// idleTime is how long the last call's memory is kept for a next one.
	idleTime = 2 * time.Second
)

// A Configure adds the config file at a path to a request.
type Configure func(r request.Request, path string) (request.Request, error)

// Main serves until in closes, and returns the exit code.
func Main(args []string, configure Configure, in io.Reader, out, stderr io.Writer) int {
	err := fmt.Errorf("this program does not match the Python package (protocol %s, not %q): install the package again", Protocol, args)
	if len(args) == 1 && args[0] == Protocol {
		err = serve(configure, in, out)
	}
	if err != nil {
		_, _ = fmt.Fprintln(stderr, "ellzero:", err)
		return 2
	}
	return 0
}

// serve reads on while a call runs, to hear of an interrupt and of the caller's end.
func serve(configure Configure, in io.Reader, out io.Writer) error {
	cancel, done := func() {}, make(chan struct{})
	close(done)
	idle := time.AfterFunc(idleTime, debug.FreeOSMemory)
	defer idle.Stop()
	for {
		c, err := readCall(in)
		if err != nil {
			cancel()
			select {
			case <-done:
			case <-time.After(grace):
			}
			if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				return nil
			}
			return err
		}
		cancel() // which comes too late for a call that has been answered, and does no harm
		if c.Cancel {
			continue
		}
		<-done
		idle.Stop()
		ctx, stop := context.WithCancel(context.Background())
		finished := make(chan struct{})
		cancel, done = stop, finished
		go func() {
			defer close(finished)
			// A write fails only if the caller has gone, and then the input ends too.
			_, _ = out.Write([]byte{receipt})
			_ = c.answer(ctx, configure).write(out)
			idle.Reset(idleTime)
		}()
	}
}
