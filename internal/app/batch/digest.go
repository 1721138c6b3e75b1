package batch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
)

// A digest stands for the content of a file.
type digest struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// sameDigests ignores the order, which follows that of the help and so may differ between releases.
func sameDigests(a, b []digest) bool {
	byPath := func(x, y digest) int { return strings.Compare(x.Path, y.Path) }
	return slices.Equal(slices.SortedFunc(slices.Values(a), byPath), slices.SortedFunc(slices.Values(b), byPath))
}

// A stamp tells the versions of a file apart within one run. Between runs only
// the content counts, as copying a file changes its time or keeps a wrong one.
type stamp struct {
	path           string
	size, modified int64
}

func stampOf(path string, info os.FileInfo) stamp {
	return stamp{path, info.Size(), info.ModTime().UnixNano()}
}

// A hasher reads each version of a file once.
type hasher struct {
	sums sync.Map // stamp → func() (string, error)
}

// digests leaves out the paths that name no file. The command has its own word
// on those, and to --track such a path is the name of a column.
func (h *hasher) digests(ctx context.Context, paths []string) ([]digest, error) {
	digests := []digest{}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || info.IsDir() {
			continue
		}
		if !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s is a pipe or a device, which cannot be read twice; save its content to a file", path)
		}
		once, _ := h.sums.LoadOrStore(stampOf(path, info), sync.OnceValues(func() (string, error) { return hashFile(ctx, path) }))
		sum, err := once.(func() (string, error))()
		if err != nil {
			return nil, err
		}
		digests = append(digests, digest{path, sum})
	}
	return digests, nil
}

func hashFile(ctx context.Context, path string) (string, error) {
	const bytesBetweenChecks = 4 << 20
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := sha256.New()
	for ctx.Err() == nil {
		if _, err := io.CopyN(sum, file, bytesBetweenChecks); errors.Is(err, io.EOF) {
			return hex.EncodeToString(sum.Sum(nil)), nil
		} else if err != nil {
			return "", err
		}
	}
	return "", ctx.Err()
}
