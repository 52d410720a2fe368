package sam

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	hts "github.com/biogo/hts/sam"
)

// AppendComment appends a FASTA or FASTQ comment as optional fields in BAM encoding. Of its
// tab-separated pieces, those that are SAM fields give fields. All others become the text of one CO field.
func AppendComment(aux, comment []byte) []byte {
	var rest []byte
	for text := range bytes.SplitSeq(comment, []byte{'\t'}) {
		text, isRemark := bytes.CutPrefix(text, []byte("CO:Z:"))
		if !isRemark {
			if longer, ok := parseField(aux, text); ok {
				aux = longer
				continue
			}
		}
		if len(rest) == 0 {
			rest = slices.Clip(text)
		} else if len(text) > 0 {
			rest = append(append(rest, '\t'), text...)
		}
	}
	if len(rest) == 0 {
		return aux
	}
	return AppendString(aux, hts.Tag{'C', 'O'}, rest)
}

func parseField(aux, text []byte) ([]byte, bool) {
	if len(text) < 5 || !isTag(text[0], text[1]) || text[2] != ':' || text[4] != ':' ||
		slices.ContainsFunc(text, func(b byte) bool { return !isPrintable(b) }) {
		return aux, false
	}
	tag, kind, value := hts.Tag(text[:2]), text[3], text[5:]
	if kind == 'i' {
		n, err := strconv.ParseInt(string(value), 10, 64)
		return appendWideInt(aux, tag, n), err == nil && n >= math.MinInt32 && n <= math.MaxUint32
	}
	aux = append(aux, tag[0], tag[1], kind)
	switch kind {
	case 'A':
		return append(aux, value...), len(value) == 1 && value[0] != ' '
	case 'Z', 'H':
		return append(append(aux, value...), 0), kind == 'Z' || isHex(value)
	case 'f':
		return parseNumber(aux, kind, value)
	case 'B':
		return parseArray(aux, value)
	}
	return aux, false
}

func parseArray(aux, text []byte) ([]byte, bool) {
	kind, numbers, more := bytes.Cut(text, []byte{','})
	if len(kind) != 1 || numberSize[kind[0]] == 0 {
		return aux, false
	}
	aux = le.AppendUint32(append(aux, kind[0]), uint32(bytes.Count(text, []byte{','})))
	ok := true
	for more && ok {
		var number []byte
		number, numbers, more = bytes.Cut(numbers, []byte{','})
		aux, ok = parseNumber(aux, kind[0], number)
	}
	return aux, ok
}

func parseNumber(aux []byte, kind byte, text []byte) ([]byte, bool) {
	if kind == 'f' {
		x, err := strconv.ParseFloat(string(text), 32)
		isDecimal := len(bytes.TrimLeft(text, "0123456789+-.eE")) == 0
		return le.AppendUint32(aux, math.Float32bits(float32(x))), err == nil && isDecimal
	}
	size := int(numberSize[kind])
	low, span := int64(0), int64(1)<<(8*size)
	if signed := kind >= 'a'; signed {
		low = -span / 2
	}
	n, err := strconv.ParseInt(string(text), 10, 64)
	return le.AppendUint32(aux, uint32(n))[:len(aux)+size], err == nil && n >= low && n < low+span
}
