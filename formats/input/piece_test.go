package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/biogo/hts/bgzf"
)

func TestPiecesHoldWhatReadGives(t *testing.T) {
	content := make([]byte, 5*pieceBytes+9)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content[1:])
	var packed bytes.Buffer
	w, err := bgzf.NewWriterLevel(&packed, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := w.Write(content); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	const endMarkerBytes = 28
	whole, late := packed.Bytes(), 3*pieceBytes
	for form, stored := range map[string][]byte{
		"plain": content, "BGZF": whole, "joined": slices.Concat(whole, whole), "no end marker": whole[:len(whole)-endMarkerBytes],
		"cut": whole[:late], "changed": slices.Concat(whole[:late], []byte("other"), whole[late+5:]), "followed": slices.Concat(whole, content),
	} {
		path := filepath.Join(t.TempDir(), "file")
		writeErr := os.WriteFile(path, stored, 0o600)
		read, readErr := Open(path)
		cut, cutErr := Open(path)
		if err := errors.Join(writeErr, readErr, cutErr); err != nil {
			t.Fatal(err)
		}
		want, wantErr := io.ReadAll(read)
		var pieces []*Piece
		for more := true; more; more = cut.Cut(pieces[len(pieces)-1]) {
			pieces = append(pieces, new(Piece))
		}
		if !slices.ContainsFunc(pieces, func(p *Piece) bool { return p.unread > 0 }) {
			t.Errorf("%s: all reading was done in order", form)
		}
		var got, part []byte
		var gotErr error
		for i := 0; gotErr == nil; i++ {
			part, gotErr = pieces[i].Content()
			got = append(got, part...)
		}
		if errors.Is(gotErr, io.EOF) {
			gotErr = nil
		}
		if !bytes.Equal(got, want) || fmt.Sprint(gotErr) != fmt.Sprint(wantErr) {
			t.Errorf("%s: got %d bytes and %v, want %d and %v", form, len(got), gotErr, len(want), wantErr)
		}
		_, _ = read.Close(), cut.Close()
	}
}
