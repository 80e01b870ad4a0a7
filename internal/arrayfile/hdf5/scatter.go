package hdf5

import (
	"bufio"
	"bytes"
	"io"

	"github.com/splista/splista/internal/arrayfile/array"
)

// visitor takes a run of elements along the last axis, with the index of the
// first in the result and the step from one to the next.
type visitor func(at, step int, raw []byte)

// runLength is how many elements are read at a time.
const runLength = 4096

// scatterer takes the elements of chunks to their places in the result.
type scatterer struct {
	*storage
	strides []int // of the result
	visit   visitor
	corner  []int // where the current chunk starts
	run     []byte
}

// scatter visits every element that was written.
func (s *storage) scatter(strides []int, visit visitor) error {
	sc := scatterer{s, strides, visit, make([]int, len(strides)), make([]byte, runLength*s.element.size)}
	if s.inHeader != nil {
		return sc.copyChunk(bytes.NewReader(s.inHeader))
	}
	buffer, unpacker := bufio.NewReaderSize(nil, 1<<16), unpacker{filters: s.filters, size: s.chunkSize()}
	for _, c := range s.chunks {
		buffer.Reset(io.NewSectionReader(s.object.file.r, int64(c.address), int64(c.size)))
		var r io.Reader = buffer
		if atEdge := sc.moveTo(c.cell); s.filters != nil && !(atEdge && s.rawEdges) {
			data, err := unpacker.unpack(buffer, c)
			if err != nil {
				return err
			}
			r = bytes.NewReader(data)
		}
		if err := sc.copyChunk(r); err != nil {
			return err
		}
	}
	return nil
}

// moveTo sets the corner, and reports whether the chunk reaches past the dataset.
func (s scatterer) moveTo(cell int) (atEdge bool) {
	for axis := len(s.corner) - 1; axis >= 0; axis-- {
		s.corner[axis], cell = cell%s.cells(axis)*s.chunkShape[axis], cell/s.cells(axis)
		atEdge = atEdge || s.inside(axis) < s.chunkShape[axis]
	}
	return atEdge
}

// inside returns how much of the chunk lies in the dataset along an axis.
func (s scatterer) inside(axis int) int { return min(s.chunkShape[axis], s.Shape[axis]-s.corner[axis]) }

func (s scatterer) copyChunk(r io.Reader) error {
	var err error
	if len(s.corner) == 0 {
		err = s.copyRun(r, 0, 1, 1)
	} else {
		err = s.copySlab(r, 0, 0)
	}
	if err != nil {
		return array.Damaged(err)
	}
	return nil
}

// copySlab copies the part of a chunk that spans the axes from this one on. The
// earlier axes put it at an index of the result.
func (s scatterer) copySlab(r io.Reader, axis, at int) (err error) {
	count, step := s.inside(axis), s.strides[axis]
	if at += s.corner[axis] * step; axis == len(s.corner)-1 {
		err = s.copyRun(r, at, step, count)
	} else {
		for i := 0; i < count && err == nil; i++ {
			err = s.copySlab(r, axis+1, at+i*step)
		}
	}
	if outside := s.chunkShape[axis] - count; outside > 0 && err == nil {
		_, err = io.CopyN(io.Discard, r, int64(outside)*int64(s.chunkShape[axis+1:].Len())*int64(s.element.size))
	}
	return err
}

func (s scatterer) copyRun(r io.Reader, at, step, count int) error {
	for done := 0; done < count; done += runLength {
		raw := s.run[:min(count-done, runLength)*s.element.size]
		if _, err := io.ReadFull(r, raw); err != nil {
			return err
		}
		s.visit(at+done*step, step, raw)
	}
	return nil
}
