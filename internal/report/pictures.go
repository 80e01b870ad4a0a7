package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/png"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// longestSide bounds a picture, in pixels, and so the weight of the page.
	longestSide = 640
	// A zoom covers a quarter of the shorter side, within these limits.
	leastZoom, mostZoom = 8, 96
)

// pictures are versions of one image, side by side.
type pictures struct {
	Panels []panel
	// Box is where the zoom lies, in percent of the image.
	Box struct{ Left, Top, Width, Height float64 }
	// Coarse images are shown far larger than they are, so with square pixels.
	Coarse  bool
	Caption string
}

type panel struct {
	Name, Score string
	Whole, Zoom bitmap
}

// bitmap is the content of a PNG file.
type bitmap []byte

func encode(img image.Image) bitmap {
	var out bytes.Buffer
	_ = png.Encode(&out, img) // which fails only for an empty image
	return out.Bytes()
}

// Source returns a URL that holds the image itself.
func (b bitmap) Source() template.URL {
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(b))
}

// versions returns the truth, the measurement, the baselines and the network's
// estimate, in that order, but for any that has another length.
func (e Example) versions() []Estimate {
	all := []Estimate{{Method: Method{Name: "Truth"}, Signal: e.Truth}, e.Measured}
	if e.Unknown {
		all = all[1:]
	}
	for _, learned := range []bool{false, true} {
		for _, estimate := range e.Estimates {
			if (estimate.Role == Learned) == learned {
				all = append(all, estimate)
			}
		}
	}
	return slices.DeleteFunc(all, func(v Estimate) bool { return len(v.Signal) != len(e.Truth) })
}

func (e Example) pictures() *pictures {
	whole := image.Rect(0, 0, e.Width, len(e.Truth)/e.Width)
	if whole.Empty() {
		return nil
	}
	zoom, greys := e.mostDetailed(whole), greyScale{e.Width, floats.Min(e.Truth), floats.Max(e.Truth)}
	p := &pictures{Coarse: e.Width <= mostZoom, Caption: fmt.Sprintf("One %s of %d×%d pixels, and below it the %d×%d where %s has the most detail. "+
		"Black is %.3g and white %.3g throughout.",
		e.noun("image"), whole.Dy(), whole.Dx(), zoom.Dy(), zoom.Dx(), e.guide(), greys.black, greys.white)}
	if !e.Unknown {
		p.Caption += " The scores are those of this whole image."
	}
	percent := func(part, of int) float64 { return math.Round(1e4*float64(part)/float64(of)) / 100 }
	p.Box.Left, p.Box.Width = percent(zoom.Min.X, whole.Dx()), percent(zoom.Dx(), whole.Dx())
	p.Box.Top, p.Box.Height = percent(zoom.Min.Y, whole.Dy()), percent(zoom.Dy(), whole.Dy())
	for _, v := range e.versions() {
		next := panel{Name: v.Name, Whole: encode(greys.draw(v.Signal, whole)), Zoom: encode(greys.draw(v.Signal, zoom))}
		if v.Picture != nil {
			next.Score = fmt.Sprintf("PSNR %s dB, SSIM %s", number("%.2f", v.Picture.PSNR), number("%.3f", v.Picture.SSIM))
		}
		p.Panels = append(p.Panels, next)
	}
	return p
}

// mostDetailed returns the square in which the truth varies most. It does not
// look at the estimates, so it favours none.
func (e Example) mostDetailed(whole image.Rectangle) image.Rectangle {
	shorter := min(whole.Dx(), whole.Dy())
	side := min(max(shorter/4, leastZoom), mostZoom, shorter)
	best, most := image.Rect(0, 0, side, side), 0.0
	for top := 0; top+side <= whole.Dy(); top += (side + 1) / 2 {
		for left := 0; left+side <= whole.Dx(); left += (side + 1) / 2 {
			variation := 0.0
			for row := top + 1; row < top+side; row++ {
				for at := row*e.Width + left + 1; at < row*e.Width+left+side; at++ {
					variation += math.Abs(e.Truth[at]-e.Truth[at-1]) + math.Abs(e.Truth[at]-e.Truth[at-e.Width])
				}
			}
			if variation > most {
				best, most = image.Rect(left, top, left+side, top+side), variation
			}
		}
	}
	return best
}

// greyScale draws images that have rows of the given width.
type greyScale struct {
	width        int
	black, white float64
}

// draw returns a part of x. One that is too large is reduced by averaging squares.
func (g greyScale) draw(x []float64, part image.Rectangle) *image.Gray {
	step := (max(part.Dx(), part.Dy()) + longestSide - 1) / longestSide
	img := image.NewGray(image.Rect(0, 0, (part.Dx()+step-1)/step, (part.Dy()+step-1)/step))
	for i := range img.Pix {
		square := image.Rect(0, 0, step, step).Add(image.Pt(i%img.Stride, i/img.Stride).Mul(step)).Add(part.Min).Intersect(part)
		sum := 0.0
		for row := square.Min.Y; row < square.Max.Y; row++ {
			sum += floats.Sum(x[row*g.width+square.Min.X:][:square.Dx()])
		}
		if level := (sum/float64(square.Dx()*square.Dy()) - g.black) / (g.white - g.black); level > 0 { // not NaN
			img.Pix[i] = uint8(math.Round(255 * min(level, 1)))
		}
	}
	return img
}
