package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
)

const xzFooterBytes = 12

// openXZ checks for the stream's footer, because the library takes a cut between blocks for the end.
func openXZ(r *bufio.Reader, _ int) (io.Reader, error) {
	watch := &footerWatch{source: r}
	decoder, err := xz.NewReader(bufio.NewReader(watch))
	return xzReader{decoder, watch}, err
}

type xzReader struct {
	decoder io.Reader
	watch   *footerWatch
}

func (x xzReader) Read(p []byte) (int, error) {
	n, err := x.decoder.Read(p)
	if errors.Is(err, io.EOF) && !x.watch.endsInFooter() {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// footerWatch remembers the last bytes read, less the zeros that may pad a stream.
type footerWatch struct {
	source io.Reader
	last   []byte
	zeros  int
}

func (w *footerWatch) Read(p []byte) (int, error) {
	n, err := w.source.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	if len(data) > 0 {
		w.last = append(w.last, make([]byte, min(w.zeros, xzFooterBytes))...)
		w.last = append(w.last, data[max(len(data)-xzFooterBytes, 0):]...)
		w.last, w.zeros = w.last[max(len(w.last)-xzFooterBytes, 0):], 0
	}
	w.zeros += n - len(data)
	return n, err
}

func (w *footerWatch) endsInFooter() bool {
	return len(w.last) == xzFooterBytes && string(w.last[10:]) == "YZ" &&
		binary.LittleEndian.Uint32(w.last) == crc32.ChecksumIEEE(w.last[4:10])
}
