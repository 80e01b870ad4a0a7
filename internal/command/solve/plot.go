package solve

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

// Plot draws one signal's cost after each iteration beside its optimality
// conditions, as .svg or .png. Signals count from 0.
func Plot(path string, problem solve.Problem, result *solve.Result, signal int, costs []float64) error {
	return chart.Save(path, costFigure(result.Solver, costs), optimalityFigure(problem, result.X, signal))
}

func costFigure(solver solve.Solver, costs []float64) chart.Figure {
	series := chart.Series{Name: string(solver), X: make([]float64, len(costs)), Y: costs}
	for k := range costs {
		series.X[k] = float64(k + 1)
	}
	if len(costs) <= 30 {
		series.Style = chart.LinePoints
	}
	least := floats.Min(costs)
	return chart.Figure{
		Title: "Cost history", XLabel: "iteration", YLabel: "cost",
		LogY: least > 0 && floats.Max(costs) > 10*least, Series: []chart.Series{series},
	}
}

// optimalityFigure shows Hᵀ(y − Hx) against x. At a stationary point every dot
// lies on the graph of P′, which is vertical at x = 0.
func optimalityFigure(problem solve.Problem, estimates *mat.Dense, signal int) chart.Figure {
	m, n := problem.Operator.Dims()
	x, residual, g := estimates.RawRowView(signal), make([]float64, m), make([]float64, n)
	problem.Operator.Apply(residual, x)
	y := mat.Row(nil, signal, problem.Y)
	floats.SubTo(residual, y, residual)
	noise.ProjectionFor(problem.Operator, problem.Baseline, noise.Measured(y)).Apply(residual, residual)
	problem.Operator.Adjoint(g, residual)
	xLabel, label := "x", "Hᵀ(y − Hx)"
	if problem.Baseline > 0 {
		label = "Hᵀ(y − Hx − baseline)"
	}
	if problem.Scales != nil {
		xLabel, label = "x × column length", label+" / column length"
		x = floats.MulTo(make([]float64, n), x, problem.Scales)
		floats.Div(g, problem.Scales)
	}
	if problem.Weights != nil {
		label += " / weight"
		floats.Div(g, problem.Weights) // the chart leaves out what is not finite
	}
	signals, _ := linop.IsComplex(problem.Operator)
	if signals {
		xLabel, label = "|"+xLabel+"|", "|"+strings.Replace(label, "ᵀ", "ᴴ", 1)+"|"
		x, g = kernel.Abs(x), kernel.Abs(g)
	}
	reach := math.Max(floats.Norm(x, math.Inf(1)), problem.Penalty.Threshold())
	derivative := derivativeSeries(problem.Penalty, 1.1*reach, g, problem.NonNegative || signals)
	if signals {
		derivative.Y[0] = 0 // the least that a magnitude can be
	}
	return chart.Figure{
		Title: fmt.Sprintf("Optimality conditions, signal %d", signal+1), XLabel: xLabel, YLabel: label,
		Series: []chart.Series{
			derivative,
			{Name: "coefficients", X: x, Y: g, Style: chart.Points, Color: chart.Vermilion},
		},
	}
}

// derivativeSeries draws P′ over ±reach. Where the graph is unbounded, it ends
// a little beyond the dots g.
func derivativeSeries(penalty shrink.Penalty, reach float64, g []float64, nonNegative bool) chart.Series {
	const points = 200
	height := penalty.Threshold()
	for _, v := range g {
		if math.Abs(v) > height && !math.IsInf(v, 0) {
			height = math.Abs(v)
		}
	}
	height *= 1.2
	s := chart.Series{Name: "P′(x) of " + fmt.Sprint(penalty), Color: chart.Blue}
	add := func(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, max(-height, min(y, height))) }
	for k := -points; k <= points; k++ {
		// Squaring crowds the points near zero, where P′ bends.
		switch x := reach * float64(k) * math.Abs(float64(k)) / (points * points); {
		case k == 0 && nonNegative:
			add(0, -height)
			add(0, penalty.Kink())
		case k == 0:
			add(0, -penalty.Kink())
			add(0, penalty.Kink())
		case k > 0 || !nonNegative:
			add(x, penalty.Derivative(x))
		}
	}
	return s
}
