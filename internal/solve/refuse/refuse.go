// Package refuse makes the errors with which the applications turn down a setting.
package refuse

import (
	"fmt"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
)

// Setting returns an [ellzero.SettingError]. The message continues the setting's name.
func Setting(name, format string, args ...any) error {
	return &ellzero.SettingError{Setting: name, Err: fmt.Errorf(format, args...)}
}

// NonFinite returns nil for a finite number.
func NonFinite(name string, v float64) error {
	if !check.IsFinite(v) {
		return Setting(name, "is %v: give a finite number", v)
	}
	return nil
}

// Negative returns nil for a finite number that is 0 or more.
func Negative(name string, v float64) error {
	if v < 0 || !check.IsFinite(v) {
		return Setting(name, "is %v: give a finite number, 0 or more", v)
	}
	return nil
}
