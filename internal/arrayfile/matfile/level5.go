package matfile

import (
	"bufio"
	"compress/zlib"
	"io"
	"sync"

	"github.com/splista/splista/internal/arrayfile/array"
)

// place is where a variable of a level 5 file lies.
type place struct {
	file
	offset, stored int64 // of the outermost variable's content
	compressed     bool
	start, length  int64 // of a part of a struct or cell, in that content when unpacked
}

var errNoVariable = damaged("it holds something that is not a variable")

// level5Variable returns the variable at offset, and the offset of the next.
func (f file) level5Variable(offset int64) (array.Node, int64, error) {
	kind, length, err := readTag(io.NewSectionReader(f.r, offset, f.size-offset), f.order)
	if err != nil {
		return array.Node{}, 0, err
	}
	if kind != miMatrix && kind != miCompressed {
		return array.Node{}, 0, errNoVariable
	}
	p := place{file: f, offset: offset + 8, stored: int64(length), compressed: kind == miCompressed}
	if p.offset+p.stored > f.size {
		return array.Node{}, 0, array.ErrCutShort
	}
	v, err := p.open()
	if err != nil {
		return array.Node{}, 0, err
	}
	node := p.node(v)
	if v.hasParts() {
		node.Parts = sync.OnceValues(p.parts)
	}
	return node, p.offset + p.stored, nil
}

// content returns the elements of the outermost variable.
func (p place) content() (*io.LimitedReader, error) {
	r := bufio.NewReaderSize(io.NewSectionReader(p.r, p.offset, p.stored), int(min(p.stored, 4096)))
	if !p.compressed {
		return &io.LimitedReader{R: r, N: p.stored}, nil
	}
	z, err := zlib.NewReader(r)
	if err != nil {
		return nil, array.Damaged(err)
	}
	kind, length, err := readTag(z, p.order)
	if err == nil && kind != miMatrix {
		err = errNoVariable
	}
	return &io.LimitedReader{R: z, N: int64(length)}, err
}

// open reads a variable up to its numbers.
func (p place) open() (*variable, error) {
	r, err := p.content()
	if err != nil {
		return nil, err
	}
	if p.start == 0 {
		return newVariable(r, p.order)
	}
	if _, err := io.CopyN(io.Discard, r, p.start); err != nil {
		return nil, array.Damaged(err)
	}
	return newVariable(&io.LimitedReader{R: io.LimitReader(r, p.length), N: p.length}, p.order)
}

// node returns the node of v, which lies at p, without its parts. It does not
// keep v, which may hold a decompressor.
func (p place) node(v *variable) array.Node {
	m, isComplex := v.Member, v.isComplex()
	switch {
	case m.NotData != "":
		return array.Node{Member: m}
	case v.class() == mxSparse:
		return array.SparseNode(m, isComplex, p.stored, func() (*array.Sparse, error) {
			return readAt(p, func(v *variable) (*array.Sparse, error) { return v.readSparse(p.stored) })
		})
	}
	return array.Node{Member: m, Read: func() (array.Array, error) {
		if err := checkDense(m.Shape, isComplex, p.stored); err != nil {
			return array.Array{}, err
		}
		return readAt(p, (*variable).readDense)
	}}
}

// readAt reads a whole variable.
func readAt[T any](p place, read func(*variable) (T, error)) (result T, err error) {
	v, err := p.open()
	if err != nil {
		return result, err
	}
	if result, err = read(v); err != nil {
		return result, err
	}
	return result, v.finish()
}
