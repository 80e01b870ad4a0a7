package hdf5

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/splista/splista/internal/arrayfile/array"
)

// The filters that are read.
const (
	deflateFilter  = 1
	shuffleFilter  = 2
	fletcherFilter = 3
)

var otherFilters = map[int]string{
	4: "szip", 5: "nbit", 6: "scaleoffset", 305: "lzo", 307: "bzip2", 32000: "lzf", 32001: "blosc",
	32004: "lz4", 32008: "bitshuffle", 32013: "zfp", 32015: "zstd", 32026: "blosc2",
}

type filter struct {
	id   int
	size int // of an element, for shuffle
}

// readFilters reads a filter pipeline, in the order in which it was applied.
func readFilters(c *cursor) (filters []filter, err error) {
	const firstNamed = 256
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.skip(6)
	}
	for range count {
		id, nameSize := c.int(2), 0
		if version == 1 || id >= firstNamed {
			nameSize = c.int(2)
		}
		c.skip(2)
		valuesSize := 4 * c.int(2)
		if version == 1 {
			valuesSize = padded(valuesSize)
		}
		name, values := text(c.bytes(nameSize)), c.part(valuesSize)
		switch {
		case c.err != nil:
			return nil, c.err
		case id < deflateFilter || id > fletcherFilter:
			name = cmp.Or(otherFilters[id], fmt.Sprintf("%.40q (number %d)", name, id))
			return nil, fmt.Errorf("the dataset is packed with the filter %s, which is not read; save it with compression='gzip', or with none", name)
		case slices.ContainsFunc(filters, func(f filter) bool { return f.id == id }):
			return nil, unsupported("one filter twice")
		}
		filters = append(filters, filter{id: id, size: values.int(4)})
	}
	return filters, c.err
}

// unpacker undoes the filters of one chunk after another, in the same memory.
type unpacker struct {
	filters     []filter
	size        uint64 // of a chunk without filters
	data, spare []byte
	inflater    io.Reader
}

// unpack returns a chunk's elements, which last until the next call.
func (u *unpacker) unpack(r io.Reader, c chunk) ([]byte, error) {
	if c.size > 2*u.size+1024 { // no filter adds that much
		return nil, errMalformed
	}
	u.data = slices.Grow(u.data[:0], int(c.size))[:c.size]
	if _, err := io.ReadFull(r, u.data); err != nil {
		return nil, array.Damaged(err)
	}
	for i, f := range slices.Backward(u.filters) {
		var err error
		switch {
		case c.skipped>>i&1 == 1:
		case f.id == deflateFilter:
			err = u.inflate()
		case f.id == shuffleFilter:
			u.unshuffle(f.size)
		default:
			err = u.verify()
		}
		if err != nil {
			return nil, err
		}
	}
	if uint64(len(u.data)) != u.size {
		return nil, damaged("a chunk has the wrong size")
	}
	return u.data, nil
}

func (u *unpacker) inflate() (err error) {
	const maxRatio = 1032 // of deflate, so that a small chunk cannot claim much memory
	if z, ok := u.inflater.(zlib.Resetter); ok {
		err = z.Reset(bytes.NewReader(u.data), nil)
	} else {
		u.inflater, err = zlib.NewReader(bytes.NewReader(u.data))
	}
	if err != nil {
		return array.Damaged(err)
	}
	limit := min(u.size, maxRatio*uint64(len(u.data))) + 5 // a checksum, and a byte to tell excess
	out := bytes.NewBuffer(slices.Grow(u.spare[:0], int(limit)+bytes.MinRead))
	if _, err := out.ReadFrom(io.LimitReader(u.inflater, int64(limit))); err != nil {
		return array.Damaged(err)
	}
	u.data, u.spare = out.Bytes(), u.data
	return nil
}

// unshuffle gathers elements from their first bytes, their second bytes, and so on.
func (u *unpacker) unshuffle(size int) {
	if size < 2 || size > len(u.data) {
		return
	}
	count, out := len(u.data)/size, append(u.spare[:0], u.data...) // bytes left over stay as they are
	for j := range size {
		for i, b := range u.data[j*count : (j+1)*count] {
			out[i*size+j] = b
		}
	}
	u.data, u.spare = out, u.data
}

func (u *unpacker) verify() error {
	end := len(u.data) - 4
	if end < 0 || fletcher32(u.data[:end]) != binary.LittleEndian.Uint32(u.data[end:]) {
		return errChecksum
	}
	u.data = u.data[:end]
	return nil
}
