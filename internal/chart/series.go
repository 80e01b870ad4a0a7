package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	markerRadius = 2.6
	// resolution is the width, in points, within which data is thinned.
	resolution = 0.5
	// crowd is the number of points above which markers are made small.
	crowd = 150
)

func (s Series) len() int {
	if s.X == nil {
		return len(s.Y)
	}
	return min(len(s.X), len(s.Y))
}

func (s Series) at(i int) (x, y float64) {
	if s.X == nil {
		return float64(i), s.Y[i]
	}
	return s.X[i], s.Y[i]
}

func (s Series) errorAt(i int) float64 {
	if i >= len(s.Errors) {
		return 0
	}
	return s.Errors[i]
}

func (s Series) joined() bool { return s.Style != Points && s.Style != Stems }
func (s Series) marked() bool { return !s.joined() || s.Style == LinePoints }

func (s Series) lineStyle() draw.LineStyle {
	switch s.Style {
	case Dashed:
		return draw.LineStyle{Color: s.Color, Width: 1.3, Dashes: []vg.Length{5, 3}}
	case Dotted:
		return draw.LineStyle{Color: s.Color, Width: 1.3, Dashes: []vg.Length{1.3, 2}}
	case Thin, Stems, Points:
		return draw.LineStyle{Color: s.Color, Width: 0.7}
	default:
		return draw.LineStyle{Color: s.Color, Width: 1.6}
	}
}

// frame is the data area of a figure.
type frame struct {
	draw.Canvas
	x, y axis
}

// place returns the position of a data point, and false if it has none.
func (f frame) place(x, y float64) (vg.Point, bool) {
	// Clipping a line to a point further out than this would overflow.
	const far = 1e9
	u, v := f.x.fraction(x), f.y.fraction(y)
	return vg.Point{X: f.X(max(-far, min(u, far))), Y: f.Y(max(-far, min(v, far)))}, !math.IsNaN(u + v)
}

func (f frame) drawSeries(s Series) {
	var dots []vg.Point
	for _, run := range f.runs(s) {
		if s.joined() && len(run) > 1 {
			f.StrokeLines(s.lineStyle(), f.ClipLinesXY(envelope(run))...)
		}
		if s.marked() || len(run) == 1 {
			dots = append(dots, run...)
		}
	}
	if s.Style == Stems {
		dots = envelope(dots)
		f.drawStems(s, dots)
	}
	f.drawErrorBars(s)
	radius := vg.Length(markerRadius)
	if len(dots) > crowd {
		radius *= 0.6
	}
	drawMarkers(f.Canvas, s.Marker, s.Color, radius, f.distinct(dots, radius))
}

// runs returns the positions of the series, split where a point has none.
func (f frame) runs(s Series) [][]vg.Point {
	var runs [][]vg.Point
	points, start := make([]vg.Point, 0, s.len()), 0
	for i := range s.len() {
		if p, ok := f.place(s.at(i)); ok {
			points = append(points, p)
		} else if len(points) > start {
			runs, start = append(runs, points[start:]), len(points)
		}
	}
	return append(runs, points[start:])
}

// envelope keeps, of consecutive points too close in x to tell apart, the
// lowest and the highest. A line through them covers the same ink.
func envelope(points []vg.Point) []vg.Point {
	var kept []vg.Point
	for start, end := 0, 0; start < len(points); start = end {
		low, high := start, start
		for end < len(points) && math.Abs(float64(points[end].X-points[start].X)) < resolution {
			if points[end].Y < points[low].Y {
				low = end
			}
			if points[end].Y > points[high].Y {
				high = end
			}
			end++
		}
		kept = append(kept, points[min(low, high)])
		if low != high {
			kept = append(kept, points[max(low, high)])
		}
	}
	return kept
}

// distinct keeps one of the visible points in each square of the given side.
func (f frame) distinct(points []vg.Point, side vg.Length) []vg.Point {
	var kept []vg.Point
	seen := map[[2]int]bool{}
	for _, p := range points {
		if cell := [2]int{int(p.X / side), int(p.Y / side)}; f.Contains(p) && !seen[cell] {
			seen[cell] = true
			kept = append(kept, p)
		}
	}
	return kept
}

func (f frame) drawStems(s Series, tips []vg.Point) {
	base := f.Min.Y
	if !f.y.log {
		base = f.Y(f.y.fraction(0))
	}
	stems := make([][]vg.Point, len(tips))
	for i, p := range tips {
		stems[i] = []vg.Point{{X: p.X, Y: base}, p}
	}
	f.stroke(s.lineStyle(), stems)
}

func (f frame) drawErrorBars(s Series) {
	const arm = 2.5
	var bars [][]vg.Point
	for i := range min(s.len(), len(s.Errors)) {
		x, y := s.at(i)
		low, hasLow := f.place(x, y-s.Errors[i])
		high, hasHigh := f.place(x, y+s.Errors[i])
		if hasLow && hasHigh && s.Errors[i] > 0 {
			bars = append(bars, []vg.Point{low, high},
				[]vg.Point{{X: low.X - arm, Y: low.Y}, {X: low.X + arm, Y: low.Y}},
				[]vg.Point{{X: high.X - arm, Y: high.Y}, {X: high.X + arm, Y: high.Y}})
		}
	}
	f.stroke(draw.LineStyle{Color: s.Color, Width: 0.9}, bars)
}

// stroke draws many short lines as one path, which is far cheaper than a path each.
func (f frame) stroke(style draw.LineStyle, lines [][]vg.Point) {
	var path vg.Path
	for _, line := range f.ClipLinesXY(lines...) {
		path.Move(line[0])
		for _, p := range line[1:] {
			path.Line(p)
		}
	}
	if len(path) > 0 {
		f.SetLineStyle(style)
		f.Stroke(path)
	}
}

// corners are the outlines of the markers that are polygons, at radius 1.
var corners = map[Marker][]vg.Point{
	Square:   {{X: -0.9, Y: -0.9}, {X: 0.9, Y: -0.9}, {X: 0.9, Y: 0.9}, {X: -0.9, Y: 0.9}},
	Triangle: {{X: -1.2, Y: -0.8}, {X: 1.2, Y: -0.8}, {Y: 1.3}},
	Diamond:  {{X: -1.3}, {Y: -1.3}, {X: 1.3}, {Y: 1.3}},
	Cross:    {{X: -1, Y: -1}, {X: 1, Y: 1}, {}, {X: -1, Y: 1}, {X: 1, Y: -1}, {}},
}

func drawMarkers(c draw.Canvas, marker Marker, colour color.Color, radius vg.Length, centres []vg.Point) {
	if len(centres) == 0 {
		return
	}
	if marker == Ring {
		radius *= 1.35 // wide enough to go round another series' marker
	}
	var path vg.Path
	for _, centre := range centres {
		if outline := corners[marker]; outline != nil {
			path.Move(centre.Add(outline[0].Scale(radius)))
			for _, p := range outline[1:] {
				path.Line(centre.Add(p.Scale(radius)))
			}
		} else {
			path.Move(centre.Add(vg.Point{X: radius}))
			path.Arc(centre, radius, 0, 2*math.Pi)
		}
		path.Close()
	}
	c.SetLineStyle(draw.LineStyle{Color: colour, Width: 0.9})
	if marker == Cross || marker == Ring {
		c.Stroke(path)
	} else {
		c.Fill(path)
	}
}
