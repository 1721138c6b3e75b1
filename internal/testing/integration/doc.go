// Package integration tests Solve and the applications as a whole: against
// brute force, under cancellation and from many goroutines.
package integration
