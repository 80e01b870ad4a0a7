package matfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/splista/splista/internal/arrayfile/array"
)

// The types of elements that are named in the code; numbers has the rest.
const (
	miInt8       = 1
	miUint8      = 2
	miInt16      = 3
	miUint16     = 4
	miInt32      = 5
	miUint32     = 6
	miSingle     = 7
	miDouble     = 9
	miMatrix     = 14
	miCompressed = 15
)

// numbers maps an element's type to how it stores numbers. That need not be
// the variable's class: whole doubles are saved in the narrowest type that fits.
var numbers = map[uint32]array.Number{
	miInt8:   {Class: array.Int, Size: 1},
	miUint8:  {Class: array.Uint, Size: 1},
	miInt16:  {Class: array.Int, Size: 2},
	miUint16: {Class: array.Uint, Size: 2},
	miInt32:  {Class: array.Int, Size: 4},
	miUint32: {Class: array.Uint, Size: 4},
	miSingle: {Class: array.Float, Size: 4},
	miDouble: array.Float64,
	12:       {Class: array.Int, Size: 8},
	13:       {Class: array.Uint, Size: 8},
}

// elements reads the tagged elements inside one variable.
type elements struct {
	r     *io.LimitedReader
	order binary.ByteOrder
	last  *io.LimitedReader // what is unread of the last element and its padding
}

type element struct {
	io.Reader
	kind uint32
	size int
}

func readTag(r io.Reader, order binary.ByteOrder) (kind, size uint32, err error) {
	var tag [8]byte
	if _, err := io.ReadFull(r, tag[:]); err != nil {
		return 0, 0, array.Damaged(err)
	}
	return order.Uint32(tag[:]), order.Uint32(tag[4:]), nil
}

func (s *elements) next() (element, error) {
	if err := s.skipLast(); err != nil {
		return element{}, err
	}
	kind, size, err := readTag(s.r, s.order)
	if err != nil {
		return element{}, err
	}
	if small := kind >> 16; small != 0 { // up to four bytes lie in the tag itself
		if small > 4 {
			return element{}, damaged("an element's tag is malformed")
		}
		data := make([]byte, 4)
		s.order.PutUint32(data, size)
		return element{bytes.NewReader(data[:small]), kind & 0xffff, int(small)}, nil
	}
	if int64(size) > s.r.N {
		return element{}, array.ErrCutShort
	}
	s.last = &io.LimitedReader{R: s.r, N: (int64(size) + 7) &^ 7}
	return element{s.last, kind, int(size)}, nil
}

// nextBytes reads an element of at most limit bytes.
func (s *elements) nextBytes(limit int) ([]byte, error) {
	e, err := s.next()
	if err != nil {
		return nil, err
	}
	if e.size > limit {
		return nil, damaged("a variable's header is too long")
	}
	data := make([]byte, e.size)
	if _, err := io.ReadFull(e, data); err != nil {
		return nil, array.Damaged(err)
	}
	return data, nil
}

// number returns how e stores numbers, and how many it holds.
func (s *elements) number(e element) (array.Number, int, error) {
	n, ok := numbers[e.kind]
	if !ok || e.size%n.Size != 0 {
		return n, 0, damaged("an element does not hold numbers")
	}
	n.BigEndian = s.order == binary.BigEndian
	return n, e.size / n.Size, nil
}

// skipLast passes what is left of the last element.
func (s *elements) skipLast() error {
	if s.last == nil {
		return nil
	}
	if _, err := io.Copy(io.Discard, s.last); err != nil {
		return array.Damaged(err)
	}
	return nil
}

var errLeftOver = errors.New("bytes are left over after the variable's numbers, so it is not understood; " +
	"Octave saves a logical sparse matrix so: save double(H) instead")

// finish reads to the end of the variable, which tests a compressed one's checksum.
func (s *elements) finish() error {
	const slack = 1 << 16 // of unused room that a writer may leave, all zero
	if err := s.skipLast(); err != nil {
		return err
	}
	rest, err := io.ReadAll(io.LimitReader(s.r.R, slack))
	switch {
	case err != nil:
		return array.Damaged(err)
	case len(rest) == slack || bytes.Count(rest, []byte{0}) < len(rest):
		return errLeftOver
	}
	return nil
}
