package restore

import (
	"context"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/arrayfile/media"
	"github.com/splista/splista/linop"
)

// BlockValues bounds the numbers in a block of several signals: enough to keep
// the cores busy, in a few megabytes.
const BlockValues = 1 << 19

// A plane is one channel of a signal.
type plane struct {
	values *[]float64
	shape  linop.Shape
}

// Signals replaces the measurements in each signal by what is recovered from
// them, and their size by its size. sigma is as for Rows. progress, which may be
// nil, is told how many channels are done. After an error the signals are spoilt.
//
// To a model for missing samples that was given no mask, transparent pixels are
// missing too, and the result is opaque.
func (r *Restorer) Signals(ctx context.Context, signals []arrayfile.Signal, sigma float64, progress func(done, total int)) error {
	var planes []plane
	gaps := r.markGaps(signals)
	for i := range signals {
		s := &signals[i]
		r.splitColour(s)
		for k := range s.Channels {
			planes = append(planes, plane{&s.Channels[k], shapeOf(*s)})
		}
	}
	if err := r.checkMemory(planes); err != nil {
		return err
	}
	for done := 0; done < len(planes); {
		if progress != nil {
			progress(done, len(planes))
		}
		block := nextBlock(planes[done:])
		if err := r.replace(ctx, block, sigma, gaps); err != nil {
			return err
		}
		if done += len(block); len(planes) > 1 && block[0].shape.Len() > 4*BlockValues {
			runtime.GC() // so that the next plane reuses this one's memory
		}
	}
	for i := range signals {
		s := &signals[i]
		s.Alpha = recentre(s.Alpha, shapeOf(*s), planes[0].shape)
		s.Rows, s.Cols, planes = planes[0].shape.Rows, planes[0].shape.Cols, planes[len(s.Channels):]
		r.joinColour(s)
	}
	return nil
}

func shapeOf(s arrayfile.Signal) linop.Shape { return linop.Shape{Rows: s.Rows, Cols: s.Cols} }

func nextBlock(planes []plane) []plane {
	count, shape := 1, planes[0].shape
	for count < min(len(planes), BlockValues/shape.Len()) && planes[count].shape == shape {
		count++
	}
	return planes[:count]
}

func (r *Restorer) replace(ctx context.Context, block []plane, sigma float64, gaps bool) error {
	shape, y := block[0].shape, slices.Clip(*block[0].values) // a lone plane is not copied
	for _, p := range block[1:] {
		y = append(y, *p.values...)
	}
	x, shape, err := r.rows(ctx, mat.NewDense(len(block), shape.Len(), y), shape, sigma, gaps)
	if err != nil {
		return err
	}
	for i := range block {
		*block[i].values, block[i].shape = x.RawRowView(i), shape
	}
	return nil
}

// markGaps makes transparent pixels NaN, and reports whether any sample is NaN.
func (r *Restorer) markGaps(signals []arrayfile.Signal) (gaps bool) {
	transparent := func(a uint16) bool { return a <= math.MaxUint16/2 }
	for i, s := range signals {
		holes := r.FillsGaps() && r.mask == nil && slices.ContainsFunc(s.Alpha, transparent)
		for _, channel := range s.Channels {
			for j := 0; holes && j < len(channel); j++ {
				if transparent(s.Alpha[j]) {
					channel[j] = math.NaN()
				}
			}
			gaps = gaps || r.hasGaps(channel)
		}
		if holes {
			signals[i].Alpha = nil
		}
	}
	return gaps
}

// lumaScale says how a colour picture goes through a model that learned on grey
// ones. It is 0 for red, green and blue in turn, which look like grey pictures
// to a network that cares about their mean. Filters do not, and do better on
// opponent planes, where chroma is nearly empty. The luma plane is then scaled
// to what the model expects: its noise, or where samples are missing or there is
// no noise, its contrast.
func (r *Restorer) lumaScale() float64 {
	switch {
	case !r.traits.Bank:
		return 0
	case r.network.Sigma == 0 || r.FillsGaps() && !r.Ranged():
		return 1 / media.LumaGain
	}
	return 1
}

func (r *Restorer) splitColour(s *arrayfile.Signal) {
	if scale := r.lumaScale(); scale > 0 && s.Colour() {
		s.ToPlanes()
		floats.Scale(scale, s.Channels[0])
	}
}

func (r *Restorer) joinColour(s *arrayfile.Signal) {
	if scale := r.lumaScale(); scale > 0 && s.Colour() {
		floats.Scale(1/scale, s.Channels[0])
		s.FromPlanes()
	}
}

// recentre cuts alpha to the middle of its picture, which is what a full
// convolution leaves.
func recentre(alpha []uint16, from, to linop.Shape) []uint16 {
	if alpha == nil || from == to {
		return alpha
	}
	middle := make([]uint16, 0, to.Len())
	for r := range to.Rows {
		middle = append(middle, alpha[(r+(from.Rows-to.Rows)/2)*from.Cols+(from.Cols-to.Cols)/2:][:to.Cols]...)
	}
	return middle
}
