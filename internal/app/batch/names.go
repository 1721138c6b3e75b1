package batch

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// maxIDBytes leaves room for an ending in a file name of 255 bytes.
const maxIDBytes = 200

var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)

// checkID accepts what names one visible file on Linux, macOS and Windows alike.
func checkID(id string) error {
	bad := strings.IndexFunc(id, func(r rune) bool { return !unicode.IsPrint(r) || strings.ContainsRune(`/\<>:"|?*`, r) })
	switch {
	case id == "":
		return errors.New("the id is empty; give each job a name of its own")
	case len(id) > maxIDBytes:
		return fmt.Errorf("the id has %d bytes; use at most %d", len(id), maxIDBytes)
	case bad >= 0:
		return fmt.Errorf("the id names a file and cannot hold %q; use letters, digits, - and _", []rune(id[bad:])[0])
	case strings.Trim(id, ". ") != id:
		return errors.New("the id names a file and cannot start or end with a dot or a space; leave it out")
	case windowsDevice.MatchString(id):
		return errors.New("the id is the name of a device on Windows; choose another")
	}
	return nil
}

// claims holds the line that first used each name. Names that some file system
// takes for the same, by letter case or the spelling of accents, are one name.
type claims map[string]int

// claim returns the earlier line that has the name, or else 0.
func (c claims) claim(name string, line int) int {
	name = norm.NFD.String(cases.Fold().String(name))
	if earlier := c[name]; earlier != 0 {
		return earlier
	}
	c[name] = line
	return 0
}

// resolve returns the absolute path, through the links that exist so far.
func resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if dir := filepath.Dir(path); dir != path {
		return filepath.Join(resolve(dir), filepath.Base(path))
	}
	return path
}

// CheckOutput refuses a path that a result in dir might have.
func CheckOutput(dir, path string) error {
	if full := resolve(path); strings.EqualFold(filepath.Ext(full), resultEnding) && strings.EqualFold(filepath.Dir(full), resolve(dir)) {
		return fmt.Errorf("%s would stand among the results; write it to another folder", path)
	}
	return nil
}
