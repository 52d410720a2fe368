package reads

import (
	"bytes"

	"github.com/wavelign/wavelign/formats/fastq"
)

// suffixBytes is the length of a mate's suffix, such as /1.
const suffixBytes = 2

// areNeighbouringMates judges the first two of three records in a row. The last two may be nil.
func areNeighbouringMates(first, second, third *fastq.Record) bool {
	if second == nil {
		return false
	}
	suffix, ok := mateSuffix(first.Name, second.Name)
	if !ok || suffix == 0 || first.Name[len(first.Name)-suffixBytes] == '/' {
		return ok
	}
	// SRR1.1 and SRR1.2 are serial numbers, not mates, if SRR1.2 or SRR1.3 comes next.
	if third != nil && !bytes.Equal(third.Name, first.Name) {
		number, sameStem := bytes.CutPrefix(third.Name, first.Name[:len(first.Name)-1])
		return !sameStem || len(bytes.Trim(number, "0123456789")) > 0
	}
	return true
}

// mateSuffix reports whether two names belong to one fragment, and how many last bytes only say
// which mate each is.
func mateSuffix(a, b []byte) (suffix int, ok bool) {
	last := len(a) - 1
	if len(a) != len(b) || !bytes.Equal(a[:last], b[:last]) {
		return 0, false
	}
	if a[last] == b[last] {
		return 0, true
	}
	if len(a) <= suffixBytes {
		return 0, false
	}
	low, high := min(a[last], b[last]), max(a[last], b[last])
	switch a[last-1] {
	case '/': // with index reads between them, mates can be /1 and /3 or /4
		return suffixBytes, low >= '1' && high <= '4'
	case '.', '_':
		return suffixBytes, low == '1' && high == '2'
	}
	return 0, false
}

func endsInMateNumber(name []byte) bool {
	at := len(name) - suffixBytes
	return at > 0 && name[at] == '/' && name[at+1] >= '0' && name[at+1] <= '9'
}

// inReverse reports whether the suffixes of two mates put the second before the first.
func inReverse(a, b []byte) bool { return a[len(a)-1] > b[len(b)-1] }
