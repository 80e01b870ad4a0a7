package report

import (
	"fmt"
	"math"

	"github.com/splista/splista/internal/chart"
)

// addPenalty adds the plot of the layers' penalties and, if they share one, its properties.
func (v overlay) addPenalty(s *section) {
	f := chart.Figure{Title: "Induced penalty", XLabel: v.label("x"), YLabel: "P(x)"}
	l1Slope := v.layers[0].Threshold / v.layers[0].ProxStep
	if v.relative {
		f.YLabel, l1Slope = "γP(x) / τ²", 1
	}
	x := inputs(v.reach()/2, v.tau()/8)
	for _, l := range v.layers {
		p, err := l.Penalty()
		if err != nil {
			s.Notes = append(s.Notes, fmt.Sprintf("The penalty of layer %d cannot be drawn: %v.", l.Number, err))
		}
		if p == nil {
			continue
		}
		unit, scale := v.unit(l), 1.0
		if v.relative {
			scale = l.ProxStep / (unit * unit)
		}
		f.Series = append(f.Series, trace(v.series(l), x, func(x float64) float64 { return scale * p.Value(x*unit) }))
		if v.Tied {
			s.Folded = append(s.Folded, section{Title: "What the shape of the shrinkage, s, says about its penalty", Text: p.Conditions().String()})
		}
	}
	l1 := chart.Series{Name: "ℓ1, from soft thresholding", Style: chart.Dashed, Color: roleLooks[LASSO].color}
	f.Series = append(f.Series, trace(l1, x, func(x float64) float64 { return l1Slope * math.Abs(x) }))
	s.Plots = append(s.Plots, plot{Name: "penalty", Figure: f, Caption: "The penalty P for which φ(z) minimizes " + v.Objective + "."})
}
