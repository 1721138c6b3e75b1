package request

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/portfolio"
)

// mentions matches {name} and {name=value}.
var mentions = regexp.MustCompile(`\{([a-z-]+)(?:=([^}]+))?\}`)

// mention turns each {name} or {name=value} in text into a mention of that
// setting. It is for this package's own words, never for a user's.
func mention(text string) string {
	return mentions.ReplaceAllStringFunc(text, func(braced string) string {
		name, value, valued := strings.Cut(strings.Trim(braced, "{}"), "=")
		if valued {
			return setting.To(name, value)
		}
		return setting.Name(name)
	})
}

// errorf is fmt.Errorf with mentions in the format.
func errorf(format string, args ...any) error { return fmt.Errorf(mention(format), args...) }

// asSettingError restates the library's complaint about a field with a mention of its setting.
func asSettingError(err error) error {
	bad, ok := errors.AsType[*ellzero.SettingError](err)
	switch {
	case !ok:
		return err
	case errors.Is(bad, portfolio.ErrNoCurrent):
		return errorf("%s %w, in the column current of {assets}", setting.Name(bad.Setting), bad.Err)
	case bad.Setting == "k":
		return errorf("{max-predictors} %w", bad.Err)
	}
	return fmt.Errorf("%s %w", setting.Name(bad.Setting), mentioning{bad.Err})
}

// mentioning is a library's error with a mention of each further setting that it names.
type mentioning struct{ error }

// quotedOrHyphenated matches a user's text, which is quoted, or a word with hyphens.
var quotedOrHyphenated = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[a-z]+(?:-[a-z]+)+`)

func (m mentioning) Error() string {
	return quotedOrHyphenated.ReplaceAllStringFunc(m.error.Error(), func(word string) string {
		for _, name := range Commands() {
			if c, err := Describe(name); err == nil && c.Setting(word) != nil {
				return setting.Name(word)
			}
		}
		return word
	})
}

func (m mentioning) Unwrap() error { return m.error }

// tell shows the library's warnings, and returns them, with a mention of the setting that they name.
func (c *mandateCommand) tell(warnings []string) []string {
	told := make([]string, len(warnings))
	for i, warning := range warnings {
		told[i] = strings.Replace(warning, wording.RaiseAversion, mention("raise {risk-aversion}"), 1)
	}
	c.Warn(told...)
	return told
}

// An InputsError says that a request has too few inputs or too many.
type InputsError struct {
	Given int
	Want  string
}

func (e *InputsError) Error() string { return fmt.Sprintf("%d inputs given: give %s", e.Given, e.Want) }
