package media

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/tiff"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/memory"
	"github.com/splista/splista/internal/parallel"
)

// decoder is a library's two functions for a format.
type decoder struct {
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

// read decodes a picture once its header has passed. Each call of open must
// give the file from its start.
func (d decoder) read(open func() io.Reader) (Signal, error) {
	if _, err := d.samples(open()); err != nil {
		return Signal{}, err
	}
	picture, err := d.decode(open())
	if err != nil {
		return Signal{}, undecodable(err)
	}
	return newRaster(picture).signal()
}

// samples returns how many the header claims, if that is within the limit.
func (d decoder) samples(r io.Reader) (int, error) {
	config, err := d.config(r)
	if err != nil {
		return 0, undecodable(err)
	}
	channels := 3
	if _, paletted := config.ColorModel.(color.Palette); paletted || config.ColorModel == color.GrayModel || config.ColorModel == color.Gray16Model {
		channels = 1
	}
	return config.Height * config.Width * channels, checkSamples(config.Height, config.Width, channels)
}

func undecodable(err error) error {
	if errors.As(err, new(png.UnsupportedError)) || errors.As(err, new(jpeg.UnsupportedError)) || errors.As(err, new(tiff.UnsupportedError)) {
		return fmt.Errorf("this kind of picture is not read (%w); save it as PNG, or its array with numpy.save", err)
	}
	return array.Damaged(err)
}

func buffered(file *io.SectionReader) func() io.Reader {
	return func() io.Reader { return bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), 1<<16) }
}

// raster is the bytes of a decoded picture, whatever its type. Sample k of
// pixel (r, c) starts at pix[r*stride+(c*samples+k)*size], high byte first.
type raster struct {
	pix           []byte
	stride        int
	bounds        image.Rectangle
	samples, size int  // 1 or 4 to a pixel, each of 1 or 2 bytes
	alpha         bool // the file had an alpha channel
}

func newRaster(picture image.Image) raster {
	switch p := picture.(type) {
	case *image.Gray:
		return raster{p.Pix, p.Stride, p.Rect, 1, 1, false}
	case *image.Gray16:
		return raster{p.Pix, p.Stride, p.Rect, 1, 2, false}
	case *image.NRGBA:
		return raster{p.Pix, p.Stride, p.Rect, 4, 1, true}
	case *image.NRGBA64:
		return raster{p.Pix, p.Stride, p.Rect, 4, 2, true}
	case *image.Paletted:
		return lookUp(p)
	case *image.RGBA:
		if p.Opaque() {
			return raster{p.Pix, p.Stride, p.Rect, 4, 1, false}
		}
		return redraw(image.NewNRGBA(p.Rect), p) // its colours are multiplied by alpha
	case *image.RGBA64:
		if p.Opaque() {
			return raster{p.Pix, p.Stride, p.Rect, 4, 2, false}
		}
		return redraw(image.NewNRGBA64(p.Rect), p)
	}
	return redraw(image.NewRGBA(picture.Bounds()), picture) // JPEG's YCbCr and CMYK
}

func redraw(dst draw.Image, src image.Image) raster {
	draw.Draw(dst, dst.Bounds(), src, src.Bounds().Min, draw.Src)
	return newRaster(dst)
}

// lookUp replaces each index by its colour.
func lookUp(p *image.Paletted) raster {
	var table [256][4]byte
	r := raster{bounds: p.Rect, samples: 1, size: 1}
	for i, entry := range p.Palette {
		c := color.NRGBAModel.Convert(entry).(color.NRGBA)
		table[i] = [4]byte{c.R, c.G, c.B, c.A}
		if r.alpha = r.alpha || c.A < math.MaxUint8; r.alpha || c.R != c.G || c.G != c.B {
			r.samples = 4
		}
	}
	r.stride, r.pix = r.samples*p.Stride, make([]byte, r.samples*len(p.Pix))
	for i, index := range p.Pix {
		copy(r.pix[i*r.samples:], table[index][:r.samples])
	}
	return r
}

func (r raster) row(i int) []byte { return r.pix[i*r.stride:][:r.bounds.Dx()*r.samples*r.size] }

// grey reports whether red, green and blue are equal everywhere.
func (r raster) grey() bool {
	for i := 0; r.samples > 1 && i < r.bounds.Dy(); i++ {
		for row := r.row(i); len(row) > 0; row = row[4*r.size:] {
			for b := range 2 * r.size {
				if row[b] != row[b+r.size] {
					return false
				}
			}
		}
	}
	return true
}

func (r raster) signal() (Signal, error) {
	s := Signal{Rows: r.bounds.Dy(), Cols: r.bounds.Dx(), Encoding: Encoding{Medium: Picture, Bits: 8 * r.size}}
	channels := 3
	if r.grey() {
		channels = 1
	}
	if err := checkSamples(s.Rows, s.Cols, channels); err != nil {
		return Signal{}, err
	}
	levels := make([]float64, 1<<s.Bits)
	for i := range levels {
		levels[i] = float64(i) / float64(len(levels)-1)
	}
	for k := range channels {
		s.Channels = append(s.Channels, plane(r, k, levels))
	}
	if r.alpha {
		opacities := make([]uint16, len(levels))
		for i := range opacities {
			opacities[i] = uint16(i * math.MaxUint16 / (len(levels) - 1))
		}
		s.Alpha = plane(r, 3, opacities)
	}
	return s, nil
}

// plane returns the level of sample k of every pixel.
func plane[T float64 | uint16](r raster, k int, levels []T) []T {
	rows, cols, step := r.bounds.Dy(), r.bounds.Dx(), r.samples*r.size
	values := memory.Zeros[T](rows * cols)
	parallel.Ranges(rows, 1+bandPixels/cols, func(_, from, to int) {
		for i := from; i < to; i++ {
			src, dst := r.row(i)[k*r.size:], values[i*cols:(i+1)*cols]
			for c := range dst {
				level := int(src[c*step])
				if r.size == 2 {
					level = level<<8 | int(src[c*step+1])
				}
				dst[c] = levels[level]
			}
		}
	})
	return values
}
