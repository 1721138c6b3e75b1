package report

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A Place is a path at which a file is written whole or not at all.
type Place struct{ path string }

// NewPlace checks that a file can be written at path. It leaves nothing behind.
func NewPlace(path string) (Place, error) {
	p := Place{path}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		p.path = target
	}
	if info, err := os.Stat(p.path); err == nil && !info.Mode().IsRegular() {
		return p, fmt.Errorf("%s is not a regular file: choose another name", path)
	}
	trial, err := createBeside(p.path)
	if err != nil {
		return p, fmt.Errorf("cannot write %s: %w; choose a folder that exists and can be written to", path, cause(err))
	}
	return p, errors.Join(trial.Close(), os.Remove(trial.Name()))
}

// Write gives the file all that write writes, or else leaves it as it was.
func (p Place) Write(write func(io.Writer) error) error {
	if err := replace(p.path, write); err != nil {
		return fmt.Errorf("%s was not written: %w", p.path, cause(err))
	}
	return nil
}

// replace writes a new file beside path and renames it, keeping the old permissions.
func replace(path string, write func(io.Writer) error) error {
	next, err := createBeside(path)
	if err != nil {
		return err
	}
	if old, statErr := os.Stat(path); statErr == nil {
		_ = next.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err = write(next); err == nil {
		err = next.Sync()
	}
	err = cmp.Or(err, next.Close())
	if err == nil {
		err = os.Rename(next.Name(), path)
	}
	if err != nil {
		_ = os.Remove(next.Name())
	}
	return err
}

// createBeside differs from os.CreateTemp in leaving permissions to the umask.
func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), temporaryPrefix(path)+rand.Text()+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// cause strips the name of the temporary file from an error.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
