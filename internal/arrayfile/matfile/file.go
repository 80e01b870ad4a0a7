// Package matfile reads numeric variables from MATLAB's level 5 files, which
// save -v6 and save -v7 write, and writes such files.
package matfile

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/splista/splista/internal/arrayfile/array"
)

// HeaderSize is the length of the header, which is all that Is looks at.
const HeaderSize = 128

const (
	level5  = 0x0100
	level73 = 0x0200 // HDF5 behind the same header
)

// Is reports whether a file that starts so is a MAT-file of any version.
func Is(start []byte) bool {
	_, v := version(start)
	return v == level5 || v == level73 || isLevel4(start)
}

// version reads the header's last four bytes. The banner before them is free
// text and often wrong.
func version(start []byte) (binary.ByteOrder, uint16) {
	if len(start) < HeaderSize {
		return nil, 0
	}
	switch string(start[126:128]) {
	case "IM":
		return binary.LittleEndian, binary.LittleEndian.Uint16(start[124:])
	case "MI":
		return binary.BigEndian, binary.BigEndian.Uint16(start[124:])
	}
	return nil, 0
}

// isLevel4 looks for five integers: type, rows, columns, a complex flag and the
// length of the name. The format has no signature.
func isLevel4(start []byte) bool {
	if len(start) < 20 {
		return false
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if order.Uint32(start) < 5000 && order.Uint32(start[12:]) < 2 && order.Uint32(start[16:])-1 < maxName {
			return true
		}
	}
	return false
}

// File is an open level 5 file.
type File struct {
	r       io.ReaderAt
	order   binary.ByteOrder
	members []array.Member
	places  []place
}

// place is where a variable's content lies in the file.
type place struct {
	offset, size int64
	compressed   bool
}

// Open lists the variables of a file, reading only their first bytes.
func Open(r io.ReaderAt, size int64) (*File, error) {
	start, err := io.ReadAll(io.NewSectionReader(r, 0, min(size, HeaderSize)))
	if err != nil {
		return nil, array.Damaged(err)
	}
	order, v := version(start)
	switch {
	case v == level5:
	case v == level73:
		return nil, errors.New("a MATLAB v7.3 (HDF5) file, which is not read; save it again with save(..., '-v7')")
	case isLevel4(start):
		return nil, errors.New("a MATLAB v4 file, which is not read; save it again with save(..., '-v7')")
	default:
		return nil, damaged("its header is not that of a MAT-file")
	}
	f := &File{r: r, order: order}
	for offset, count := int64(HeaderSize), 0; offset < size; count++ {
		if count == array.MaxMembers {
			return nil, fmt.Errorf("the file holds more variables than the limit of %d", array.MaxMembers)
		}
		if offset, err = f.list(offset, size); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// list adds the variable at offset and returns the offset of the next.
func (f *File) list(offset, size int64) (int64, error) {
	kind, length, err := readTag(io.NewSectionReader(f.r, offset, size-offset), f.order)
	if err != nil {
		return 0, err
	}
	if kind != miMatrix && kind != miCompressed {
		return 0, damaged("it holds something that is not a variable")
	}
	p := place{offset: offset + 8, size: int64(length), compressed: kind == miCompressed}
	if p.offset+p.size > size {
		return 0, array.ErrCutShort
	}
	v, err := f.open(p)
	if err != nil {
		return 0, err
	}
	if v.Name != "" { // MATLAB keeps its own bookkeeping in a variable with no name
		f.members, f.places = append(f.members, v.Member), append(f.places, p)
	}
	return p.offset + p.size, nil
}

// open reads a variable up to its numbers.
func (f *File) open(p place) (*variable, error) {
	var r io.Reader = bufio.NewReaderSize(io.NewSectionReader(f.r, p.offset, p.size), int(min(p.size, 4096)))
	length := p.size
	if p.compressed {
		z, err := zlib.NewReader(r)
		if err != nil {
			return nil, array.Damaged(err)
		}
		kind, inner, err := readTag(z, f.order)
		if err != nil {
			return nil, err
		}
		if kind != miMatrix {
			return nil, damaged("it holds something that is not a variable")
		}
		r, length = z, int64(inner)
	}
	v := &variable{elements: elements{r: &io.LimitedReader{R: r, N: length}, order: f.order}}
	return v, v.readHeader()
}

// Members lists the variables in the order of the file.
func (f *File) Members() []array.Member { return f.members }

// Read reads member i. A sparse matrix is made dense.
func (f *File) Read(i int) (array.Array, error) {
	v, err := f.open(f.places[i])
	if err != nil {
		return array.Array{}, err
	}
	a, err := v.read(f.places[i].size)
	if err != nil {
		return array.Array{}, err
	}
	return a, v.finish()
}

func damaged(why string) error { return array.Damaged(errors.New(why)) }
