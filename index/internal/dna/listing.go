package dna

// Codes are dense from one in sparsestDense symbols on, if there are at least fewestDense.
const sparsestDense, fewestDense = 4096, 1024

func isDense(length, codes int64) bool { return codes >= fewestDense && codes > length/sparsestDense }
