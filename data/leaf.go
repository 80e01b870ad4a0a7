package data

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/splista/splista/internal/kernel"
)

// A leaf is a shaded and textured ellipse.
type leaf struct {
	x, y        float64 // the centre
	long, short float64 // half axes
	sin, cos    float64 // of the long axis

	grey, slopeX, slopeY float64
	// The texture is the grain from (u, v) on, passed at one rate along the leaf and
	// at another across it.
	texture, u, v, along, across float64
}

type canvas struct {
	rows, cols int
	grey       []float32
}

// paint fills, row by row, the points where a·dx² + 2b·dx·dy + c·dy² ≤ 1.
func (c canvas) paint(l leaf) {
	p, q := 1/(l.long*l.long), 1/(l.short*l.short)
	a, b := p*l.cos*l.cos+q*l.sin*l.sin, (p-q)*l.sin*l.cos
	height := math.Sqrt(a / (p * q))
	for i := max(0, int(math.Ceil(l.y-height))); i < c.rows && float64(i) <= l.y+height; i++ {
		dy := float64(i) - l.y
		middle, half := l.x-b*dy/a, math.Sqrt(max(a-p*q*dy*dy, 0))/a
		from, to := max(0, int(math.Ceil(middle-half))), min(c.cols, int(math.Ceil(middle+half)))
		if from < to {
			l.fill(c.grey[i*c.cols+from:i*c.cols+to], float64(from)-l.x, dy)
		}
	}
}

// fill steps through the grain in fixed point, which wraps round by itself.
func (l *leaf) fill(row []float32, dx, dy float64) {
	const fraction = 32 - grainBits
	fixed := func(v float64) uint32 { return uint32(int64(v * (1 << fraction))) } //nolint:gosec // wrapping is meant
	u, v := fixed(l.u+l.along*(l.cos*dx+l.sin*dy)), fixed(l.v+l.across*(l.cos*dy-l.sin*dx))
	du, dv := fixed(l.along*l.cos), fixed(-l.across*l.sin)
	grey, slope, texture := float32(l.grey+l.slopeX*dx+l.slopeY*dy), float32(l.slopeX), float32(l.texture)
	pattern := grain()
	for j := range row {
		row[j] = grey + texture*pattern[v>>fraction][u>>fraction]
		grey, u, v = grey+slope, u+du, v+dv
	}
}

const (
	grainBits = 8
	grainSide = 1 << grainBits
)

// grain is a periodic random field of unit variance. It is the sum of white noises
// that are smoothed more and more, each with about the same power.
var grain = sync.OnceValue(func() *[grainSide][grainSide]float32 {
	const octaves, last = 5, grainSide - 1
	rng := rand.New(rand.NewPCG(1, 1))
	var sum, field, next [grainSide][grainSide]float32
	for octave := range octaves {
		for i := range field {
			for j := range field[i] {
				field[i][j] = float32(rng.NormFloat64())
			}
		}
		for pass := range 2 * (octave + 1) {
			step := 1 << (pass / 2) // each pass smooths along the rows, and transposes
			for i, row := range &field {
				for j, v := range &row {
					next[j][i] = row[(j-step)&last] + 2*v + row[(j+step)&last]
				}
			}
			field = next
		}
		power := 0.0
		for i := range field {
			power += kernel.Dot(field[i][:], field[i][:])
		}
		for i := range field {
			kernel.Axpby(sum[i][:], 1, sum[i][:], float32(grainSide/math.Sqrt(octaves*power)), field[i][:])
		}
	}
	return &sum
})
