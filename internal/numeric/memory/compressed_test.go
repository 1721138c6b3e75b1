package memory

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func TestGunzip(t *testing.T) {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write(make([]byte, 1<<20))
	_ = w.Close()
	mebibyte := b.String()
	for _, c := range []struct{ content, want string }{
		{strings.Repeat(mebibyte, 3), ""},
		{strings.Repeat(mebibyte, 5000), "unpacks to more than 200 times"},
		{mebibyte[:5], "cut short"},
		{mebibyte[:500], "cut short"},
		{mebibyte[:10] + "\xff\xff\xff", "damaged"},
	} {
		var n int64
		r, err := Gunzip(strings.NewReader(c.content))
		if err == nil {
			n, err = io.Copy(io.Discard, r)
		}
		if (err == nil) != (c.want == "") || err == nil && n != 3<<20 || err != nil && !strings.Contains(err.Error(), c.want) || n > 2*smallBytes {
			t.Errorf("got %d bytes and %v, want %q", n, err, c.want)
		}
	}
}
