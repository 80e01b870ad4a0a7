// Package matfile reads MATLAB's files: version 4, level 5, which save -v6 and
// save -v7 write, and v7.3. It writes level 5.
package matfile

import (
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
	return v == level5 || v == level73 || level4Order(start) != nil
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

// List returns the variables of a file, reading only their first bytes.
func List(r io.ReaderAt, size int64) ([]array.Node, error) {
	start, err := io.ReadAll(io.NewSectionReader(r, 0, min(size, HeaderSize)))
	if err != nil {
		return nil, array.Damaged(err)
	}
	order, v := version(start)
	switch {
	case v == level5:
		return listFrom(HeaderSize, size, file{r, size, order}.level5Variable)
	case v == level73:
		return listHDF5(r, size)
	case level4Order(start) != nil:
		return listFrom(0, size, file{r, size, level4Order(start)}.level4Variable)
	}
	return nil, damaged("its header is not that of a MAT-file")
}

// file is a row of variables, as in the versions before 7.3.
type file struct {
	r     io.ReaderAt
	size  int64
	order binary.ByteOrder
}

// listFrom lists such a row, given how to read one variable and where it ends.
func listFrom(offset, size int64, at func(offset int64) (array.Node, int64, error)) ([]array.Node, error) {
	var nodes []array.Node
	for count := 0; offset < size; count++ {
		if count == array.MaxMembers {
			return nil, fmt.Errorf("the file holds more variables than the limit of %d", array.MaxMembers)
		}
		node, end, err := at(offset)
		if err != nil {
			return nil, err
		}
		if offset = end; node.Name != "" { // MATLAB keeps its own bookkeeping in a variable with no name
			nodes = append(nodes, node)
		}
	}
	return nodes, nil
}

// checkDense applies the limits to a dense array that takes stored bytes on disk.
func checkDense(shape array.Shape, isComplex bool, stored int64) error {
	if err := shape.Check(); err != nil {
		return err
	}
	if err := array.CheckSize(shape.Values(isComplex), stored); err != nil {
		return fmt.Errorf("the variable is %s: %w", shape, err)
	}
	return nil
}

func damaged(why string) error { return array.Damaged(errors.New(why)) }
