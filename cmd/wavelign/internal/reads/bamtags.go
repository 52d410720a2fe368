package reads

import (
	"cmp"
	"strings"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// alignmentTags describe an alignment, by the SAM tags specification and the aligners' manuals. Each
// has its type, as other programs use the same letters for facts about the read: XT:i marks an
// adapter, XM:Z is a UMI, and ts:i counts trimmed signal.
var alignmentTags = func() (tags map[uint32]bool) {
	tags = map[uint32]bool{}
	for tag := range strings.FieldsSeq(`
		AMi BQZ CCZ CMi CPi H0i H1i H2i HIi IHi NHi OAZ OCZ OPi PQi SMi TSA UQi ZQZ
		X0i X1i XBZ XCi XEi XFi XGi XMi XNi XOi XQi XTA paf
		YFZ YSi YTZ ZSi nMi jIB jMB uTA
		cgZ cmi csZ def dsZ dvf nni rli s1i s2i tpA tsA zdi mcf mgf mif rmi
		XGZ YCZ YDZ cei ctZ dci doZ dtZ DIi DSi DTZ`) {
		tags[tagKey([3]byte([]byte(tag)))] = true
	}
	return tags
}()

// tagKey makes a tag and its type a number, which maps look up fastest.
func tagKey(key [3]byte) uint32 { return uint32(key[0]) | uint32(key[1])<<8 | uint32(key[2])<<16 }

func describesAlignment(field []byte, record *sam.Record) bool {
	key := [3]byte(field)
	switch key[2] {
	case 'c', 'C', 's', 'S', 'I':
		key[2] = 'i'
	}
	if tag := string(key[:]); tag == "XMZ" || tag == "XRZ" {
		return record.Text(hts.Tag{'X', 'G'}) != nil // Bismark writes the three together
	}
	return alignmentTags[tagKey(key)]
}

// keepFields copies the optional fields that describe the read as it was sequenced, and returns the
// number of its read group too. The recorder drops the fields that it writes itself.
func (r *bamReader) keepFields(b *block, record *sam.Record) (kept []byte, group uint32, err error) {
	start, aux, flags, length := len(b.storage), record.Aux, record.Flags, len(record.Seq)
	wasAligned := r.header.hasReferences || flags&hts.Unmapped == 0
	for len(aux) > 0 {
		var field []byte
		field, aux, _ = sam.CutField(aux) // decoding has checked them
		switch tag, id := string(field[:2]), field[3:len(field)-1]; {
		case wasAligned && describesAlignment(field, record), tag == "PG" && !r.header.programs[string(id)], tag == "RG" && r.dropGroupTags:
			continue
		case tag == "RG":
			number := r.header.groups[string(id)]
			if field[2] != 'Z' || number == 0 {
				return nil, 0, r.errorf("the read group %q is not in the header; add it with samtools addreplacerg, or give one with -R", id)
			}
			group = cmp.Or(group, number)
			b.storage = append(append(append(b.storage, "RGZ"...), r.header.groupID(number)...), 0)
			continue
		}
		if flags&hts.Reverse != 0 && sam.FollowsBases(field, length) {
			b.storage = sam.AppendStretch(b.storage, field, 0, length, true)
		} else {
			b.storage = append(b.storage, field...)
		}
	}
	return b.storage[start:len(b.storage):len(b.storage)], group, nil
}
