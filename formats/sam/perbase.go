package sam

import (
	"slices"

	"github.com/wavelign/wavelign/formats/internal/bases"
)

// FollowsBases reports whether an optional field, in BAM encoding, has one letter for each of a
// record's bases and runs along the reference as they do: OQ, E2, U2, SQ, and GATK's BI and BD.
func FollowsBases(field []byte, length int) bool {
	switch string(field[:3]) {
	case "OQZ", "E2Z", "U2Z", "SQZ", "BIZ", "BDZ":
		return len(field) == len("OQZ")+length+1
	}
	return false
}

// AppendStretch appends a field that FollowsBases, cut down to the bases from and to the given
// offsets, and turned to the other strand if turn is set.
func AppendStretch(aux, field []byte, from, to int, turn bool) []byte {
	letters := field[3+from : 3+to]
	aux = append(append(aux, field[:3]...), letters...)
	switch copied := aux[len(aux)-len(letters):]; {
	case !turn:
	case string(field[:2]) == "E2" || string(field[:2]) == "SQ":
		bases.ReverseComplement(copied, letters)
	default:
		slices.Reverse(copied)
	}
	return append(aux, 0)
}
