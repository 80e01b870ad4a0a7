package chart

import (
	"bytes"
	"errors"
	"image/color"
	"image/png"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

const (
	// columns is the number of panels side by side in an image.
	columns = 2
	// dpi gives a panel 1080 pixels: 300 to the inch in a journal column.
	dpi = 216
)

var encoders = map[string]func(io.Writer, ...Figure) error{".svg": WriteSVG, ".png": writePNG}

// IsImage reports whether Save knows the extension of path.
func IsImage(path string) bool { return encoders[strings.ToLower(filepath.Ext(path))] != nil }

// CheckPath returns the error that Save would give for the extension of path,
// so that a command can refuse it before the work starts.
func CheckPath(path string) error {
	if !IsImage(path) {
		return fault.Inputf("%s: a plot is saved as .svg or .png; end the name in one of them", path)
	}
	return nil
}

// Save writes the figures as one image, two to a row. The extension of path,
// .svg or .png, chooses the format.
func Save(path string, figures ...Figure) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	if len(figures) == 0 {
		return errors.New("chart: no figure to save")
	}
	encode := encoders[strings.ToLower(filepath.Ext(path))]
	return safefile.Write(path, func(w io.Writer) error { return encode(w, figures...) })
}

// WriteSVG writes one or more figures as an SVG document.
func WriteSVG(w io.Writer, figures ...Figure) error {
	s := newSheet(figures)
	canvas := vgsvg.New(s.width, s.height)
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	s.draw(c)
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// Few computers have Liberation Sans. Arial and Helvetica have its widths,
	// and any other font is scaled so that its digits do.
	const (
		only      = `style="font-family:Liberation Sans;`
		fallbacks = `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;font-size-adjust:ch-width 0.556;`
	)
	_, err := w.Write(bytes.ReplaceAll(svg.Bytes(), []byte(only), []byte(fallbacks)))
	return err
}

func writePNG(w io.Writer, figures ...Figure) error {
	s := newSheet(figures)
	canvas := vgimg.NewWith(vgimg.UseWH(s.width, s.height), vgimg.UseDPI(dpi))
	s.draw(draw.New(&raster{Canvas: canvas}))
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return encoder.Encode(w, canvas.Image())
}

// sheet is rows of panels.
type sheet struct {
	rows          [][]panel
	width, height vg.Length
}

func newSheet(figures []Figure) sheet {
	s := sheet{width: panelWidth * vg.Length(min(len(figures), columns))}
	for chunk := range slices.Chunk(figures, columns) {
		var row []panel
		for _, f := range chunk {
			row = append(row, newPanel(f))
		}
		s.rows = append(s.rows, row)
		s.height += rowHeight(row)
	}
	return s
}

func rowHeight(row []panel) vg.Length {
	var tallest vg.Length
	for _, p := range row {
		tallest = max(tallest, p.legend.height())
	}
	return panelHeight + tallest
}

func (s sheet) draw(c draw.Canvas) {
	top := s.height
	for _, row := range s.rows {
		bottom := top - rowHeight(row)
		for i, p := range row {
			left := panelWidth * vg.Length(i)
			c.Rectangle = vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: left + panelWidth, Y: top}}
			p.draw(c)
		}
		top = bottom
	}
}
