package ellzero

import "github.com/ellzero/ellzero/internal/engine/method"

// ErrNonconvex is wrapped by the error of a method that needs a convex
// objective and was given another.
var ErrNonconvex = method.ErrNonconvex

// A SettingError reports a setting of an application, such as a portfolio's
// mandate or a regression's spec, that makes no sense. Rules that make sense
// but cannot hold together are no error: they give the status [Infeasible].
type SettingError struct {
	Setting string // in lower case with hyphens, such as "min-weight" for MinWeight
	Err     error  // reads as the rest of a sentence that starts with the setting
}

func (e *SettingError) Error() string { return e.Setting + " " + e.Err.Error() }

// Unwrap returns e.Err.
func (e *SettingError) Unwrap() error { return e.Err }
