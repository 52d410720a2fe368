package construct

// lookahead bounds how many suffixes early an entry is prefetched, so that it stays in the
// second-level cache.
const lookahead = 4096

// rewriteJob fills one superblock with old rows and inserts, from its last line to its first.
type rewriteJob struct {
	lines []line
	marks []uint64
	old   oldRows
	// firstOld is the first old row to take, counted from the start of old.
	firstOld int64
	// inserts holds entries with their new rows in place of their ranks, and perLine their number in each line.
	inserts []entry
	perLine [superLines]uint8
	// upcoming is as long as inserts, and lists the entries to prefetch.
	upcoming []int32
	entries  []entry
}

// rewriteSuper merges the places [from, to) of the piece's order into a superblock.
func (b *builder) rewriteSuper(bwt *BWT, m *merger, p *piece, super, from, to int64) {
	job := &m.job
	first, end := super*superLines, min((super+1)*superLines, int64(bwt.Rows>>6)+1)
	job.lines, job.marks = bwt.lines[first:end], bwt.marks[first:end]
	job.old = oldRows{lines: bwt.lines, marks: bwt.marks}
	if super < m.firstInPlace {
		job.old = m.saved
	}
	job.firstOld = (first-job.old.offset)<<6 - from
	job.upcoming, job.entries = p.order[max(from-min(to-from, lookahead), 0):][:to-from], b.entries
	job.inserts = m.inserts[:to-from]
	gatherInserts(job.inserts, p.order[from:to], b.entries, from)
	clear(job.perLine[:])
	for _, e := range job.inserts {
		job.perLine[e>>(rankShift+6)%superLines]++
	}
	job.run()
}

// gatherInserts does nothing else in its loop, so that its cache misses overlap.
func gatherInserts(inserts []entry, order []int32, entries []entry, firstPlace int64) {
	for i, offset := range order[:len(inserts)] {
		inserts[i] = entries[offset] + entry(firstPlace+int64(i))<<rankShift
	}
}

func (j *rewriteJob) runPortable() {
	end := len(j.inserts)
	for number := len(j.lines) - 1; number >= 0; number-- {
		start := end - int(j.perLine[number])
		from := j.firstOld + int64(number<<6-start)
		// The line above may be another thread's, but only when none of its bits are needed.
		at, next, shift := from>>6, (from+63)>>6, uint(from)&63
		low, high := &j.old.lines[at].planes, &j.old.lines[next].planes
		p0, p1 := join(low[0], high[0], shift), join(low[1], high[1], shift)
		p2, p3 := join(low[2], high[2], shift), join(low[3], high[3], shift)
		marks := join(j.old.marks[at], j.old.marks[next], shift)
		for _, e := range j.inserts[start:end] {
			// Adding the bits from the new row up to themselves moves them up by one.
			place, value := uint(e>>rankShift)&63, uint64(e)
			above := ^uint64(0) << place
			p0 += p0&above + value&1<<place
			p1 += p1&above + value>>1&1<<place
			p2 += p2&above + value>>2&1<<place
			p3 += p3&above + value>>3&1<<place
			marks += marks&above + value>>markBit&1<<place
		}
		planes := &j.lines[number].planes
		planes[0], planes[1], planes[2], planes[3] = p0, p1, p2, p3
		j.marks[number] = marks
		end = start
	}
}

// join returns the 64 bits that start at bit shift of low and run on into high.
func join(low, high uint64, shift uint) uint64 { return low>>(shift&63) | high<<1<<(^shift&63) }
