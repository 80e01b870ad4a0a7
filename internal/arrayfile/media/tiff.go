package media

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"

	"golang.org/x/image/tiff"

	"github.com/splista/splista/internal/arrayfile/array"
)

// TIFF's tags, and the types of their values.
const (
	tagSubfile      = 254
	tagWidth        = 256
	tagHeight       = 257
	tagBits         = 258
	tagCompression  = 259
	tagPhotometric  = 262
	tagStripOffsets = 273
	tagOrientation  = 274
	tagSamples      = 277
	tagRowsInStrip  = 278
	tagStripBytes   = 279
	tagPlanar       = 284
	tagExtraSamples = 338

	typeShort = 3
	typeLong  = 4

	entryBytes = 12
)

// page is one picture's directory in a TIFF. It reads as the same file with
// that page first, since the library decodes only the first.
type page struct {
	file   *io.SectionReader
	header [8]byte
	tags   map[uint16]uint32 // those that hold one whole number
}

func (p page) ReadAt(b []byte, at int64) (int, error) {
	n, err := p.file.ReadAt(b, at)
	if at >= 0 && at < int64(len(p.header)) {
		copy(b[:n], p.header[at:])
	}
	return n, err
}

func (p page) open() io.Reader { return io.NewSectionReader(p, 0, p.file.Size()) }

// pages follows the chain of directories until it ends or comes round again.
func pages(file *io.SectionReader) iter.Seq2[page, error] {
	return func(yield func(page, error) bool) {
		p := page{file: file}
		_, err := file.ReadAt(p.header[:], 0)
		var order binary.ByteOrder = binary.LittleEndian
		if p.header[0] == 'M' {
			order = binary.BigEndian
		}
		seen, room := map[uint32]bool{0: true}, file.Size()
		for at := order.Uint32(p.header[4:]); err == nil && !seen[at]; {
			seen[at] = true
			order.PutUint32(p.header[4:], at)
			if at, err = p.readTags(order, int64(at), &room); err == nil && !yield(p, nil) {
				return
			}
		}
		if err != nil {
			yield(p, array.Damaged(err))
		}
	}
}

// readTags returns the place of the next directory. All of them together must
// fit in room, the size of the file.
func (p *page) readTags(order binary.ByteOrder, at int64, room *int64) (next uint32, err error) {
	var count [2]byte
	if _, err := p.file.ReadAt(count[:], at); err != nil {
		return 0, err
	}
	entries := make([]byte, entryBytes*int(order.Uint16(count[:]))+4)
	if *room -= int64(len(entries)); *room < 0 {
		return 0, io.ErrUnexpectedEOF
	}
	if _, err := p.file.ReadAt(entries, at+2); err != nil {
		return 0, err
	}
	p.tags = map[uint16]uint32{}
	for ; len(entries) > 4; entries = entries[entryBytes:] {
		switch tag, kind := order.Uint16(entries), order.Uint16(entries[2:]); {
		case order.Uint32(entries[4:]) != 1:
		case kind == typeShort:
			p.tags[tag] = uint32(order.Uint16(entries[8:]))
		case kind == typeLong:
			p.tags[tag] = order.Uint32(entries[8:])
		}
	}
	return order.Uint32(entries), nil
}

func readTIFF(r io.ReaderAt, size int64) ([]Signal, error) {
	d := decoder{tiff.DecodeConfig, tiff.Decode}
	pictures, err := checkedPages(d, io.NewSectionReader(r, 0, size))
	if err != nil {
		return nil, err
	}
	signals := make([]Signal, len(pictures))
	for i, p := range pictures {
		if signals[i], err = d.read(p.open); err != nil {
			return nil, err
		}
		signals[i].orient(p.tags[tagOrientation])
	}
	return signals, nil
}

// checkedPages lists the pages but thumbnails, and applies the limits to all together.
func checkedPages(d decoder, file *io.SectionReader) ([]page, error) {
	var pictures []page
	total := 0
	for p, err := range pages(file) {
		switch thumbnail := p.tags[tagSubfile]&1 == 1; {
		case err != nil:
			return nil, err
		case thumbnail && len(pictures) > 0:
			continue
		case p.tags[tagPlanar] == 2 && p.tags[tagSamples] > 1: // which the library would misread
			return nil, errors.New("this TIFF stores each colour apart, which is not read; save it as PNG, or its array with numpy.save")
		case len(pictures) == array.MaxMembers:
			return nil, fmt.Errorf("the file has more than %d pages; split it", array.MaxMembers)
		}
		samples, err := d.samples(p.open())
		if total += samples; err == nil {
			err = checkSamples(1, total, 1)
		}
		if err != nil {
			return nil, err
		}
		pictures = append(pictures, p)
	}
	if len(pictures) == 0 {
		return nil, errors.New("the file holds no picture")
	}
	return pictures, nil
}
