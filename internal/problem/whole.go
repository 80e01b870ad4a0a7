package problem

import (
	"github.com/splista/splista/internal/partition"
	"github.com/splista/splista/linop"
)

// whole is a grey image, or one channel of a recording, at its own size.
type whole struct {
	linop.Shape
	name    string
	samples []float64 // row by row
	digest  partition.Digest
	// picture is true of what was stored as one. It runs from 0 to 1, and is as
	// likely flipped or turned.
	picture  bool
	measured *whole // the recorded y, if there is one
}

// recording is the channels that were recorded together, which a split does not
// part. An image has one.
type recording []whole

// identify sets the digest, for which a long signal is only sampled.
func (w *whole) identify() {
	const most = 1 << 18
	step := (len(w.samples)-1)/most | 1
	sampled := make([]float64, 0, len(w.samples)/step+1)
	for i := 0; i < len(w.samples); i += step {
		sampled = append(sampled, w.samples[i])
	}
	w.digest = partition.DigestOf(sampled)
}

// place is where a window lies on a signal, and which way round.
type place struct {
	top, left                  int
	flipRows, flipCols, turned bool
}

// cut copies a window of the given size to dst. Past its edges the signal is mirrored.
func (w whole) cut(dst []float64, size linop.Shape, at place) {
	down, across := size.Cols, 1 // steps in dst for steps in the signal
	if at.turned {
		size, down, across = linop.Shape{Rows: size.Cols, Cols: size.Rows}, 1, size.Cols
	}
	first := 0
	if at.flipRows {
		first, down = (size.Rows-1)*down, -down
	}
	if at.flipCols {
		first, across = first+(size.Cols-1)*across, -across
	}
	for r := range size.Rows {
		row := w.samples[mirror(at.top+r, w.Rows)*w.Cols:][:w.Cols]
		for c := range size.Cols {
			dst[first+r*down+c*across] = row[mirror(at.left+c, w.Cols)]
		}
	}
}

func mirror(i, n int) int {
	if i >= 0 && i < n {
		return i
	}
	i = (i%(2*n) + 2*n) % (2 * n)
	return min(i, 2*n-1-i)
}

// part returns a copy of a region, with its recorded measurement.
func (w whole) part(top, left int, size linop.Shape) whole {
	region := w
	region.Shape, region.samples = size, make([]float64, size.Len())
	w.cut(region.samples, size, place{top: top, left: left})
	if w.measured != nil {
		region.measured = new(w.measured.part(top, left, size))
	}
	return region
}

// scoredShape is the part of a signal that an open convolution recovers, and
// for any other operator all of it.
func scoredShape(op linop.Operator, signal linop.Shape) linop.Shape {
	scene := linop.ShapeOf(op)
	_, _, window := linop.Window(op)
	return linop.Shape{Rows: signal.Rows - scene.Rows + window.Rows, Cols: signal.Cols - scene.Cols + window.Cols}
}
