// Package decimal recovers the decimals that numbers were written as. A float64
// that is the nearest to a decimal of at most 15 digits is so to no other.
package decimal

import (
	"math"
	"strconv"
)

const (
	// maxWhole is the least whole number with more than 15 digits.
	maxWhole = 1e15
	// maxPlaces is the largest power of ten that a float64 holds exactly.
	maxPlaces = 22
)

// Whole returns the decimal that v stands for, times 10^places. It reports
// whether that is a whole number of at most 15 digits. An infinity stays as it is.
func Whole(v float64, places int) (float64, bool) {
	power := math.Pow10(places)
	whole := math.Round(v * power)
	// The quotient of two exact numbers is rounded just as the decimal was when it was read.
	return whole, math.IsInf(v, 0) || places <= maxPlaces && math.Abs(whole) < maxWhole && whole/power == v
}

// Places returns the fewest places at which [Whole] accepts every number of the lists, if there are any.
func Places(lists ...[]float64) (places int, found bool) {
	for range 2 { // the second pass finds numbers that later places made too long
		for _, list := range lists {
			for _, v := range list {
				for _, ok := Whole(v, places); !ok; _, ok = Whole(v, places) {
					if places++; places > maxPlaces {
						return 0, false
					}
				}
			}
		}
	}
	return places, true
}

// Shift replaces every number of the lists by its [Whole], and reports whether all were accepted.
func Shift(places int, lists ...[]float64) bool {
	for _, list := range lists {
		for i, v := range list {
			whole, ok := Whole(v, places)
			if !ok {
				return false
			}
			list[i] = whole
		}
	}
	return true
}

// MovePoint moves the decimal point to the left in the text, so that 1.1 in percent
// and 0.011 are the same to the last bit. A division would round twice.
func MovePoint(v float64, places int) float64 {
	if places == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return v
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'f', -1, 64)+"e-"+strconv.Itoa(places), 64) // well formed
	return v
}

// Round keeps so many significant digits, which takes the round-off out of a sum or a quotient of decimals.
func Round(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // well formed
	return v
}
