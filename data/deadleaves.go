package data

import (
	"math"
	"math/rand/v2"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// DeadLeaves draws grey images from 0 to 1, row by row, whose edges and textures
// have the statistics of photographs. It stands in for examples where there are
// none. Opaque ellipses fall on each other, with radii of density 1/r³, which makes
// all scales alike. Radii are in pixels, so a small image is like a part of a large one.
type DeadLeaves struct{ Shape linop.Shape }

const (
	// Leaves are drawn at twice the size, within a margin that the blur needs.
	leafZoom, leafMargin = 2, 6
	largestLeaf          = 120 * leafZoom
	// leafLayers is how many leaves lie on a point, on average.
	leafLayers = 3
)

// Sample fills dst, which must have the length of the shape.
func (d DeadLeaves) Sample(rng *rand.Rand, dst []float64) {
	if len(dst) != d.Shape.Len() {
		panic("data: dead leaves do not have the length of the signal")
	}
	c := canvas{rows: leafZoom*d.Shape.Rows + 2*leafMargin, cols: leafZoom*d.Shape.Cols + 2*leafMargin}
	c.grey = make([]float32, c.rows*c.cols)
	s := newScene(rng)
	ground := s.leaf(rng, largestLeaf)
	ground.long, ground.short = 2*float64(c.rows+c.cols), 2*float64(c.rows+c.cols)
	c.paint(ground)
	radii := newRadii(s.smallest, float64(c.rows), float64(c.cols))
	for range radii.count() {
		r := radii.draw(rng)
		l := s.leaf(rng, r)
		l.x, l.y = uniform(rng, -r, float64(c.cols)+r), uniform(rng, -r, float64(c.rows)+r)
		c.paint(l)
	}
	c.reduce(dst, d.Shape, s.blur)
}

// A scene is what the leaves of one image share.
type scene struct {
	smallest        float64 // radius
	grey, contrast  float64
	texture, blur   float64
	direction, pull float64 // a share of the leaves, pull, lies about in one direction
}

func newScene(rng *rand.Rand) scene {
	s := scene{
		smallest: logUniform(rng, 1, 35) * leafZoom, grey: uniform(rng, 0.27, 0.6), contrast: uniform(rng, 0.1, 0.3),
		texture: logUniform(rng, 0.025, 0.12), blur: logUniform(rng, 0.2, 0.55) * leafZoom, pull: rng.Float64(),
	}
	s.direction = math.Pi / 2 * float64(rng.IntN(2))
	return s
}

func (s scene) leaf(rng *rand.Rand, r float64) leaf {
	stretch, angle := math.Exp(0.55*rng.ExpFloat64()), uniform(rng, 0, math.Pi)
	if rng.Float64() < s.pull {
		angle = s.direction + 0.12*rng.NormFloat64()
	}
	l := leaf{long: r * min(stretch, 4), short: r / stretch, grey: min(max(s.grey+s.contrast*rng.NormFloat64(), 0.03), 0.97)}
	l.sin, l.cos = math.Sincos(angle)
	shading := 0.25 * s.contrast / (r + 8)
	l.slopeX, l.slopeY = shading*rng.NormFloat64(), shading*rng.NormFloat64()
	if r > 2*leafZoom {
		l.texture = min(s.texture*math.Exp(1.2*rng.NormFloat64()-0.3), 0.2)
		l.across = logUniform(rng, 0.8, 3.5) / leafZoom
		l.along = l.across * math.Exp(-rng.ExpFloat64())
		l.u, l.v = rng.Float64()*grainSide, rng.Float64()*grainSide
	}
	return l
}

// radii is the distribution of the leaves that touch a canvas. Those of radius r
// have their centres in (rows + 2r)(cols + 2r), so it is a sum of three power laws.
type radii struct {
	smallest float64
	weights  [3]float64 // of 1/r³, 1/r² and 1/r
}

func newRadii(smallest, rows, cols float64) radii {
	const largest = largestLeaf
	return radii{smallest, [3]float64{
		rows * cols * (1/(smallest*smallest) - 1.0/(largest*largest)) / 2,
		2 * (rows + cols) * (1/smallest - 1.0/largest),
		4 * math.Log(largest/smallest),
	}}
}

func (d radii) total() float64 { return d.weights[0] + d.weights[1] + d.weights[2] }

func (d radii) count() int {
	return int(leafLayers * d.total() / (math.Pi * math.Log(largestLeaf/d.smallest)))
}

func (d radii) draw(rng *rand.Rand) float64 {
	ratio := d.smallest / largestLeaf
	switch pick := rng.Float64() * d.total(); {
	case pick < d.weights[0]:
		return d.smallest / math.Sqrt(uniform(rng, ratio*ratio, 1))
	case pick < d.weights[0]+d.weights[1]:
		return d.smallest / uniform(rng, ratio, 1)
	}
	return logUniform(rng, d.smallest, largestLeaf)
}

// reduce blurs the canvas by a Gaussian, and keeps every other row and column.
func (c canvas) reduce(dst []float64, shape linop.Shape, blur float64) {
	taps := make([]float32, 2*leafMargin+leafZoom)
	for k := range taps {
		taps[k] = float32(math.Exp(-math.Pow((float64(k)-float64(len(taps)-1)/2)/blur, 2)/2) + 1e-12)
	}
	kernel.Convert(taps, taps, 1/kernel.Sum(taps))
	down, across := make([]float32, c.cols), make([]float32, c.cols)
	for i := range shape.Rows {
		clear(down)
		for k, tap := range taps {
			kernel.Axpby(down, 1, down, tap, c.grey[(leafZoom*i+k)*c.cols:][:c.cols])
		}
		kernel.Filter(across, down, taps, 0)
		for j := range shape.Cols {
			dst[i*shape.Cols+j] = float64(min(max(across[leafZoom*j], 0), 1))
		}
	}
}

func uniform(rng *rand.Rand, from, to float64) float64 { return from + (to-from)*rng.Float64() }

func logUniform(rng *rand.Rand, from, to float64) float64 {
	return from * math.Pow(to/from, rng.Float64())
}
