package markdup

import "testing"

func TestUMIInName(t *testing.T) {
	for name, want := range map[string]string{
		"M:1:FC:1:1101:5:6:ACGT+rTTGA": "ACGT+rTTGA", "M:1:FC:1:1101:5:6_ACGT": "ACGT", "M:1:FC:1:1101:5:6": "",
		"SRR1.5:ACGT_TTGA": "ACGT_TTGA", "SRR1.5:UMI_ACGT": "ACGT", "CAT_ACNT/1": "ACNT", "readA": "", "": "",
		"SRR1.5:M:1:FC:1:1101:5:6": "", "SRR1.5:M:1:FC:1:1101:5:6:ACGT": "ACGT", "V35L1C001R0010/1:ACGT": "ACGT",
	} {
		if got := umiInName([]byte(name)); string(got) != want {
			t.Errorf("%q has the UMI %q, want %q", name, got, want)
		}
	}
}

func TestTheSpotIsFoundBehindAnAccession(t *testing.T) {
	for _, original := range []string{"K1:38:FC:7:1101:134:120", "071112_SLXA:5:1:134:120"} {
		want, ok := spotOf([]byte(original), nil)
		if !ok || want.x != 134 || want.y != 120 {
			t.Fatalf("%s is at %v", original, want)
		}
		for _, c := range [][2]string{
			{"SRR12.345_" + original, ""}, {"ERR12.3." + original, ""}, {"DRR12.3:" + original, ""}, {"SRR12.3.1_" + original + "_length=150", ""},
			{"SRR12.3", original + " length=150"}, {"ERR12.3", original + "/1"}, {"SRR12.3:ACGT", original + "\tBC:Z:AC"},
		} {
			if got, ok := spotOf([]byte(c[0]), []byte(c[1])); !ok || got != want {
				t.Errorf("%q is at %v, want %v", c, got, want)
			}
		}
	}
	for _, c := range [][2]string{{"SRR12.3", "3 length=150"}, {"SRR12.", ""}, {"read", "K1:38:FC:7:1101:134:120"}, {"SRR12.3", "1:N:0:ACGT"}, {"SRR12.3", "1:N:0:7"}} {
		if got, ok := spotOf([]byte(c[0]), []byte(c[1])); ok {
			t.Errorf("%q is at %v", c, got)
		}
	}
}
