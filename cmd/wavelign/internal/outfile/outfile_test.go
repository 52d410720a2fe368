package outfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestOnlyItsOwnFormatReplacesSequences(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	for content, held := range map[string]Format{
		"@r 1\nACGT\n+\nIIII\n":                   FASTQ,
		"\xef\xbb\xbf\r\n@r\r\n\r\n+\r\n\r\n":     FASTQ,
		"@r " + strings.Repeat("x", headBytes):    FASTQ,
		"\xff\xfe>\x00c\x00\n\x00A\x00":           FASTA,
		";note\n>empty\n>c\nAC\n":                 FASTA,
		">c\n" + strings.Repeat("A", 2*headBytes): FASTA,
		"@HD\tVN:1.6\n":                           SAM,
		"r\t4\t*\t0\t0\t*\t*\t0\t0\tA\tI\n":       SAM,
		"BAM\x01\x00":                             BAM,
		"CRAM\x03\x00":                            CRAM,
		"\x89WVI\r\n\x1a\n":                       Index,
		"":                                        Other,
		`{"reads": 3}`:                            Other,
		">quoted\t3\n@name\t4\n":                  Other,
		"r\t9\t0\t9\t+\tc\t90\t0\t9\t9\t9\t60\n":  Other,
		"c\t7\t14\tGATTACA\t0\t+\n":               Other,
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, written := range []Format{Other, FASTA, FASTQ, SAM, BAM, CRAM, Index} {
			if err := CheckReplace(path, written); (err == nil) != (held == Other || held == written) {
				t.Errorf("%.30q replaced by %q: got %v", content, written, err)
			}
		}
	}
}

func TestAFileIsSyncedBeforeItIsNamed(t *testing.T) {
	defer func(original func(*os.File) error) { syncFile = original }(syncFile)
	for fault, wantNamed := range map[error]bool{nil: true, syscall.EINVAL: true, syscall.EIO: false} {
		path, synced := filepath.Join(t.TempDir(), "out"), false
		syncFile = func(*os.File) error {
			_, err := os.Stat(path)
			synced = errors.Is(err, os.ErrNotExist)
			return fault
		}
		f, err := Create(path, Other)
		if err != nil {
			t.Fatal(err)
		}
		err = Commit(f)
		f.Discard()
		if _, missing := os.Stat(path); !synced || (err == nil) != wantNamed || (missing == nil) != wantNamed {
			t.Errorf("with %v: synced in time %v, Commit gave %v and Stat %v", fault, synced, err, missing)
		}
	}
}

func TestNoOutputIsReplacedUnlessAllAreSynced(t *testing.T) {
	defer func(original func(*os.File) error) { syncFile = original }(syncFile)
	folder := t.TempDir()
	var files []*File
	for _, name := range []string{"out.bam.bai", "out.bam"} {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, []byte("earlier"), 0o666); err != nil {
			t.Fatal(err)
		}
		f, err := Create(path, Other)
		if err != nil {
			t.Fatal(err)
		}
		defer f.Discard()
		files = append(files, f)
	}
	syncFile = func(file *os.File) error {
		if file == files[1].file {
			return syscall.ENOSPC
		}
		return nil
	}
	if err := Commit(files...); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("got %v", err)
	}
	for _, f := range files {
		if content, _ := os.ReadFile(f.name); string(content) != "earlier" {
			t.Errorf("%s was replaced", f.name)
		}
	}
}
