package reads

import (
	"bytes"

	"github.com/wavelign/wavelign/formats/fastq"
)

// suffixBytes is the length of a mate's suffix, such as /1.
const suffixBytes = 2

// noSuffix stands for the place of the suffix in a name that has none. No name starts with its suffix.
const noSuffix = 0

// areNeighbouringMates judges the first two of three records in a row. The last two may be nil.
func areNeighbouringMates(first, second, third *fastq.Record) bool {
	if second == nil {
		return false
	}
	suffix, ok := mateSuffix(first.Name, second.Name)
	if !ok || suffix == noSuffix || first.Name[suffix] == '/' {
		return ok
	}
	// SRR1.1 and SRR1.2 are serial numbers, not mates, if SRR1.2 or SRR1.3 comes next.
	if third != nil && !bytes.Equal(third.Name, first.Name) {
		number, sameStem := bytes.CutPrefix(third.Name, first.Name[:len(first.Name)-1])
		return !sameStem || len(bytes.Trim(number, "0123456789")) > 0
	}
	return true
}

// mateSuffix reports whether two names belong to one fragment, and where the suffix starts that only
// says which mate each is.
func mateSuffix(a, b []byte) (suffix int, ok bool) {
	if len(a) != len(b) {
		return noSuffix, false
	}
	number := len(a) - 1
	if !bytes.Equal(a[:number], b[:number]) {
		// fastp and UMI-tools put a UMI after the suffix, as in /1:ACGT or /1_ACGT.
		number = bytes.LastIndexByte(a, '/') + 1
		isBeforeUMI := number > 0 && number+1 < len(a) && (a[number+1] == ':' || a[number+1] == '_')
		if !isBeforeUMI || !bytes.Equal(a[:number], b[:number]) || !bytes.Equal(a[number+1:], b[number+1:]) {
			return noSuffix, false
		}
	}
	if a[number] == b[number] {
		return noSuffix, true
	}
	if number < suffixBytes {
		return noSuffix, false
	}
	low, high := min(a[number], b[number]), max(a[number], b[number])
	switch a[number-1] {
	case '/': // with index reads between them, mates can be /1 and /3 or /4
		return number - 1, low >= '1' && high <= '4'
	case '.', '_':
		return number - 1, low == '1' && high == '2'
	}
	return noSuffix, false
}

// withoutMateNumber returns what comes before and after the digit in which a name may differ from its mate's.
func withoutMateNumber(name []byte) (before, after []byte) {
	last := len(name) - 1
	number := bytes.LastIndexByte(name, '/') + 1
	if number > 0 && number <= last && name[number] >= '1' && name[number] <= '4' {
		before, after = name[:number], name[number+1:]
	} else {
		after = name
	}
	if n := len(after); n >= suffixBytes && (after[n-2] == '.' || after[n-2] == '_') && (after[n-1] == '1' || after[n-1] == '2') {
		after = after[:n-1]
	}
	return before, after
}

func endsInMateNumber(name []byte) bool {
	at := len(name) - suffixBytes
	return at > 0 && name[at] == '/' && name[at+1] >= '0' && name[at+1] <= '9'
}

// inReverse reports whether the suffixes of two mates put the second before the first.
func inReverse(a, b []byte, suffix int) bool { return suffix != noSuffix && a[suffix+1] > b[suffix+1] }
