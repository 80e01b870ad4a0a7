package report

import (
	"fmt"
	"image"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/linop"
)

const (
	// mostBanks is the number of layers whose filters a page holds.
	mostBanks = 3
	// tileReach is the largest input of a tile's curve, in thresholds.
	tileReach = 4
	// tilePoints is the number of points of that curve.
	tilePoints = 61
	// tileSide is the side of a tile's drawings, in the units of page.html.
	tileSide = 100
)

// bank is the filters of one layer, each beside its shrinkage.
type bank struct {
	Tiles   []tile
	Caption string
}

type tile struct {
	Label string
	// The taps are an Image, or for a 1-D filter a Trace.
	Image bitmap
	// Trace and Curve are the points of SVG polylines.
	Trace, Curve string
}

// banks shows the first, the middle and the last layer, with only the last open.
func (b *builder) banks() section {
	v, depth := b.view, len(b.view.Layers)
	last := v.At(depth)
	size := last[0].Bank.Size
	taps, looks := fmt.Sprint(size.Cols), "the level line is 0"
	if size.Rows > 1 {
		taps, looks = fmt.Sprintf("%d×%d", size.Rows, size.Cols), "mid grey is 0"
	}
	s := section{Title: "The learned filters", Bank: newBank(last)}
	s.Bank.Caption = fmt.Sprintf("The %d filters of layer %d, the last. Each has %s taps, drawn to its own scale; %s. "+
		"Beside each is its shrinkage, for responses from −%[5]dτ to %[5]dτ; on the dotted diagonal a response is kept whole. "+
		"“splista export” writes those of every layer. ", len(last), depth, taps, looks, tileReach) + s.Bank.Caption
	for i := range min(depth, mostBanks) - 1 {
		number := 1 + i*(depth-1)/(min(depth, mostBanks)-1)
		s.Folded = append(s.Folded, section{Title: fmt.Sprint("The filters of layer ", number), Bank: newBank(v.At(number))})
	}
	return s
}

func newBank(layer []layerview.Shrinkage) *bank {
	b := &bank{}
	u := floats.Span(make([]float64, tilePoints), -tileReach, tileReach)
	for _, s := range layer {
		t := tile{Label: fmt.Sprintf("%d: τ = %.2g", s.Filter, s.Threshold)}
		phi := make([]float64, len(u))
		for i := range u {
			phi[i] = s.Spline.Value(u[i])
		}
		t.Curve = polyline(phi, tileReach)
		t.drawTaps(s.Taps(), s.Bank.Size)
		b.Tiles = append(b.Tiles, t)
	}
	if d := layer[0].Bank.Dilation; d > 1 {
		b.Caption = fmt.Sprintf("In this layer the taps are %d samples apart.", d)
	}
	return b
}

func (t *tile) drawTaps(taps []float64, size linop.Shape) {
	peak := max(floats.Norm(taps, math.Inf(1)), math.SmallestNonzeroFloat32)
	if size.Rows == 1 {
		t.Trace = polyline(taps, 1.1*peak)
		return
	}
	t.Image = encode(greyScale{size.Cols, -peak, peak}.draw(taps, image.Rect(0, 0, size.Cols, size.Rows)))
}

// polyline spreads y across a tile, whose height spans −reach to reach.
func polyline(y []float64, reach float64) string {
	if len(y) == 1 {
		y = []float64{y[0], y[0]}
	}
	points := make([]string, len(y))
	for i, v := range y {
		points[i] = fmt.Sprintf("%.3g,%.3g", tileSide*float64(i)/float64(len(y)-1), tileSide*(1-max(-2, min(v/reach, 2)))/2)
	}
	return strings.Join(points, " ")
}
