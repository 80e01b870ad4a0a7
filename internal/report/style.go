package report

import (
	"image/color"
	"slices"

	"github.com/splista/splista/internal/chart"
)

// look is how a method appears wherever it is shown.
type look struct {
	// label stands in where the method goes by several names in one plot.
	label  string
	color  color.RGBA
	marker chart.Marker
}

var roleLooks = map[Role]look{
	Learned: {"Learned", chart.Blue, chart.Circle},
	LASSO:   {"LASSO", chart.Vermilion, chart.Square},
	GAMP:    {"GAMP", chart.Green, chart.Triangle},
	VAMP:    {"VAMP", chart.Pink, chart.Diamond},
	Genie:   {"Genie", chart.Black, chart.Cross},
	Linear:  {"Linear", chart.Grey, chart.Ring},
	ISTA:    {"ISTA", chart.Wine, chart.Diamond},
	FISTA:   {"FISTA", chart.Orange, chart.Triangle},
	TV:      {"TV", chart.Orange, chart.Diamond},
}

// The lengths share no factor, so fifteen baselines all get different pairs.
var (
	spareColors  = []color.RGBA{chart.Olive, chart.Indigo, chart.Sky}
	spareMarkers = []chart.Marker{chart.Diamond, chart.Triangle, chart.Cross, chart.Square, chart.Ring}
)

// looks hands out a look to each method, and the same one when asked again.
type looks struct{ others []string }

func (l *looks) of(m Method) look {
	if known, ok := roleLooks[m.Role]; ok {
		return known
	}
	i := slices.Index(l.others, m.Name)
	if i < 0 {
		i, l.others = len(l.others), append(l.others, m.Name)
	}
	return look{m.Name, spareColors[i%len(spareColors)], spareMarkers[i%len(spareMarkers)]}
}

// series starts the series of a method.
func (l *looks) series(m Method, style chart.Style) chart.Series {
	look := l.of(m)
	return chart.Series{Name: m.Name, Style: style, Color: look.color, Marker: look.marker, Front: m.Role == Learned}
}
