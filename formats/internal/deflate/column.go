package deflate

// A column holds one field of many records, as a block of CRAM does.
var (
	columnEffort = effort{keyBytes: 6, literalCost: 16, stride: 1, depth: 8, lazy: true}
	// A base costs two bits, so only long matches pay.
	baseColumnEffort = effort{keyBytes: 8, literalCost: 8, stride: 1, depth: 12, lazy: true}
)

// AppendColumn appends a whole stream for data of any length, which is all Fields or all letters
// of Bases.
func (e *Encoder) AppendColumn(dst, data []byte, kind Kind) []byte {
	effort := &columnEffort
	if kind == Bases {
		effort = &baseColumnEffort
	}
	e.coder.reset()
	for done := 0; ; {
		// The window starts with as much of what is done as a match can reach.
		from := max(done-maxDistance, 0)
		to := min(from+MaxSize, len(data))
		start, end := origin+done-from, origin+to-from
		e.matcher.reset(data[from:to])
		e.link(origin, start, effort.multiplier())
		e.covered = start
		e.search(start, end, effort)
		e.writeBlock(e.window[start:], e.take(end), to == len(data))
		done = to
		if done == len(data) {
			return append(dst, e.stream()...)
		}
		dst = append(dst, e.out[:e.coder.end.size]...)
		e.coder.end.size = 0
	}
}
