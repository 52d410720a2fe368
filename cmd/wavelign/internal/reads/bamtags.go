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
var alignmentTags = func() *typesByTag {
	tags := new(typesByTag)
	for tag := range strings.FieldsSeq(`
		AMi BQZ CCZ CMi CPi H0i H1i H2i HIi IHi NHi OAZ OCZ OPi PQi SMi TSA UQi ZQZ
		X0i X1i XBZ XCi XEi XFi XGi XMi XNi XOi XQi XTA paf
		YFZ YSi YTZ ZSi nMi jIB jMB uTA
		cgZ cmi csZ def dsZ dvf nni rli s1i s2i tpA tsA zdi mcf mgf mif rmi
		XGZ YCZ YDZ cei ctZ dci doZ dtZ DIi DSi DTZ`) {
		tags[tag[0]%128][tag[1]%128] |= typeBits[tag[2]]
	}
	return tags
}()

// typesByTag holds typeBits for each pair of ASCII letters. Every field of every record is looked up, and a map takes too long.
type typesByTag [128][128]uint8

// typeBits has one bit for all sizes of integer.
var typeBits = [256]uint8{'c': 1, 'C': 1, 's': 1, 'S': 1, 'i': 1, 'I': 1, 'A': 2, 'Z': 4, 'f': 8, 'B': 16}

func describesAlignment(field []byte, record *sam.Record) bool {
	if start := string(field[:3]); start == "XMZ" || start == "XRZ" {
		return record.Text(hts.Tag{'X', 'G'}) != nil // Bismark writes the three together
	}
	return alignmentTags[field[0]%128][field[1]%128]&typeBits[field[2]] != 0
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
