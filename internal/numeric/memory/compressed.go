package memory

import (
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
)

// Real tables and models shrink 3 to 50 times, and a repeated line up to 1,000 times.
const (
	mostExpansion = 200
	smallBytes    = 64 << 20 // up to here, any expansion is harmless
)

// Expansion refuses data that unpacks out of all proportion to its file.
func Expansion(packed, unpacked int64) error {
	if unpacked > smallBytes && unpacked/mostExpansion > packed {
		return fmt.Errorf("it unpacks to more than %d times its size, which is the limit; if that is right, give it as plain text", mostExpansion)
	}
	return nil
}

// Gunzip unpacks r within the limit of Expansion. Its errors name the cure.
func Gunzip(r io.Reader) (io.Reader, error) {
	packed := &counter{r: r}
	unzipped, err := gzip.NewReader(packed)
	if err != nil {
		return nil, explain(err)
	}
	return &gunzipper{packed, counter{r: unzipped}}, nil
}

type counter struct {
	r     io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.bytes += int64(n)
	return n, err
}

type gunzipper struct {
	packed   *counter
	unpacked counter
}

func (g *gunzipper) Read(p []byte) (int, error) {
	if err := Expansion(g.packed.bytes, g.unpacked.bytes); err != nil {
		return 0, err
	}
	n, err := g.unpacked.Read(p)
	return n, explain(err)
}

func explain(err error) error {
	if _, corrupt := errors.AsType[flate.CorruptInputError](err); corrupt ||
		errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return fmt.Errorf("the compressed data is damaged or cut short (%w); fetch the file again", err)
	}
	return err
}
