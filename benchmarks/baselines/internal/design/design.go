// Package design holds the classic ways to search and compress a text, each written as plainly as
// possible. They are the oracles for package index and the other rows of its comparison.
//
// Texts are any bytes, fewer than 2^31 of them. A virtual end marker sorts before every byte, so a
// text of n bytes has n+1 rows. Fields are exported so that encoding/gob can cache a built index.
package design

// Index answers the queries of a full-text index. Patterns are not empty.
type Index interface {
	// Count returns the number of occurrences, overlapping ones included.
	Count(pattern []byte) int
	// Locate returns where the occurrences start, in ascending order.
	Locate(pattern []byte) []int
	// Extract returns the text from start up to end.
	Extract(start, end int) []byte
	// Size returns the bytes that the queries need, with the text if they read it.
	Size() int
}

// Sorted is an Index that finds patterns among the sorted suffixes.
type Sorted interface {
	Index
	// Rows returns the half-open range of suffixes that start with pattern.
	Rows(pattern []byte) (lo, hi int)
	// Position returns where the suffix of a row starts.
	Position(row int) int
}
