// Package experiments holds the benchmarks that tools/bench runs: our own speed,
// the comparisons with peers, and the tables of the methods' papers. Each prints
// Markdown, and skips when its peer or its public data is absent.
package experiments
