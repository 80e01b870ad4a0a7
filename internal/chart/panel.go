package chart

import (
	"math"
	"slices"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes are in points. A panel scaled to a journal column keeps 7-point text.
const (
	panelWidth  = 360
	panelHeight = 250 // without the legend
	panelMargin = 8
	innerWidth  = panelWidth - 2*panelMargin
	textSize    = 10
	tickSize    = 9
)

var gridStyle = draw.LineStyle{Color: rgb(0xe6e6e6), Width: 0.5}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

// fitText makes s one printable line, cut short if it is wider than width.
func fitText(style text.Style, s string, width vg.Length) string {
	const longest = 200 // more than any panel is wide
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, s))
	runes = runes[:min(len(runes), longest)]
	s = string(runes)
	for len(runes) > 0 && style.Width(s) > width {
		runes = runes[:len(runes)-1]
		s = string(runes) + "…"
	}
	return s
}

// panel is a figure made ready to draw.
type panel struct {
	Figure
	x, y   axis
	legend legend
}

func newPanel(f Figure) panel {
	f.Series = slices.Clone(f.Series)
	for i := range f.Series {
		if f.Series[i].Color == nil {
			f.Series[i].Color = Palette(i)
		}
	}
	x, y := fitAxes(f)
	return panel{Figure: f, x: x, y: y, legend: newLegend(f.Series)}
}

// draw puts the axes at the top of c and the legend under them.
func (p panel) draw(c draw.Canvas) {
	c = draw.Crop(c, panelMargin, -panelMargin, 0, -panelMargin)
	axes := c
	axes.Min.Y = c.Max.Y - (panelHeight - 2*panelMargin)
	if p.Title != "" {
		style := textStyle(textSize + 1.5)
		style.Font.Weight, style.YAlign = xfont.WeightBold, text.YTop
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, fitText(style, p.Title, innerWidth))
		axes.Max.Y -= 2 * textSize
	}
	g := plot.New()
	g.BackgroundColor = nil
	setAxis(&g.X, p.x, p.xTicks(), p.XLabel, innerWidth-4*textSize)
	setAxis(&g.Y, p.y, p.y.ticks(), p.YLabel, axes.Size().Y-3*textSize)
	if p.crowded() {
		g.X.Tick.Label.Rotation, g.X.Tick.Label.XAlign = math.Pi/7, text.XRight
	}
	g.Add(p)
	g.Draw(axes)
	p.legend.draw(c, axes.Min.Y-panelMargin/2)
}

func (p panel) xTicks() []plot.Tick {
	n := len(p.Categories)
	if n == 0 {
		return p.x.ticks()
	}
	const most, widest = 16, 100
	var ticks []plot.Tick
	for i := 0; i < n; i += (n + most - 1) / most {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: fitText(textStyle(tickSize), p.Categories[i], widest)})
	}
	return ticks
}

// crowded reports whether the names of the categories would touch if set level.
func (p panel) crowded() bool {
	room := (innerWidth - 6*textSize) / vg.Length(len(p.Categories)+1)
	return slices.ContainsFunc(p.Categories, func(name string) bool { return textStyle(tickSize).Width(name) > room })
}

func setAxis(dst *plot.Axis, a axis, ticks []plot.Tick, label string, room vg.Length) {
	dst.Min, dst.Max, dst.Padding = a.min, a.max, 0
	dst.Color, dst.Tick.Color = Black, Black
	dst.Label.TextStyle.Font, dst.Label.TextStyle.Color = textStyle(textSize).Font, Black
	dst.Label.Text, dst.Label.Padding = fitText(dst.Label.TextStyle, label, room), 4
	dst.Tick.Label.Font, dst.Tick.Label.Color = textStyle(tickSize).Font, Black
	dst.Tick.Marker, dst.Tick.Length = plot.ConstantTicks(ticks), 3
}

// Plot draws the grid and the data. It makes a panel a plot.Plotter.
func (p panel) Plot(c draw.Canvas, g *plot.Plot) {
	f := frame{Canvas: c, x: p.x, y: p.y}
	toX, toY := g.Transforms(&c)
	var grid [][]vg.Point
	for _, t := range p.xTicks() {
		grid = append(grid, []vg.Point{{X: toX(t.Value), Y: c.Min.Y}, {X: toX(t.Value), Y: c.Max.Y}})
	}
	for _, t := range p.y.ticks() {
		grid = append(grid, []vg.Point{{X: c.Min.X, Y: toY(t.Value)}, {X: c.Max.X, Y: toY(t.Value)}})
	}
	f.stroke(gridStyle, grid)
	for _, front := range []bool{false, true} {
		for _, s := range p.Series {
			if s.Front == front {
				f.drawSeries(s)
			}
		}
	}
	if p.OffScale {
		f.drawOffScale(p.Series)
	}
}
