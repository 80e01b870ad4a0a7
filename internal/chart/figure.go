// Package chart draws plain numbers as SVG or PNG figures in one house style.
//
// Any data can be drawn: points that are not finite, or not positive on a
// logarithmic axis, are left out, and long series are thinned to what the
// image can resolve.
package chart

import "image/color"

// Figure is one panel: a pair of axes, with a legend below them.
type Figure struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	// XRange and YRange fix what an axis shows. The zero Range fits the data.
	XRange, YRange Range
	// Categories, if any, name the x positions 0, 1, 2 and so on.
	Categories []string
	// OffScale marks each infinite y by an arrow at the edge, and does not just leave it out.
	OffScale bool
	// Series are listed and drawn in order.
	Series []Series
}

// Range is a closed interval of an axis.
type Range struct{ Min, Max float64 }

// Series is one curve or set of points.
type Series struct {
	// Name is the entry in the legend; an empty one makes no entry.
	Name string
	// X and Y are the coordinates. A nil X stands for 0, 1, 2 and so on.
	X, Y []float64
	// Errors, if any, are the half-heights of error bars.
	Errors []float64
	Style  Style
	// Marker is the shape at each point of the styles that mark points.
	Marker Marker
	// Color is taken from the palette, by position, if nil.
	Color color.Color
	// Front draws the series over the others, wherever it stands in the legend.
	Front bool
}

// Style is the way a series is drawn.
type Style int

// The styles. A line breaks where a point is left out.
const (
	Line Style = iota
	Dashed
	Dotted
	Thin       // a fine line, for noisy data
	Points     // markers alone
	Stems      // markers on lines from zero
	LinePoints // markers joined by a line
)

// Marker is the shape of a point. Shapes tell series apart where colour cannot.
type Marker int

// The markers.
const (
	Circle Marker = iota
	Square
	Triangle
	Diamond
	Cross
	Ring
)
