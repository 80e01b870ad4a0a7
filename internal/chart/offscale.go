package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// drawOffScale puts an arrow on the top or bottom edge for each point whose y
// is infinite. Arrows that would coincide stand side by side.
func (f frame) drawOffScale(series []Series) {
	const half, length = 3.5, 7
	taken := map[vg.Point]int{}
	for _, s := range series {
		var path vg.Path
		for i := range s.len() {
			x, y := s.at(i)
			if u := f.x.fraction(x); math.IsInf(y, 0) && u >= 0 && u <= 1 {
				tip, back := vg.Point{X: f.X(u), Y: f.Max.Y}, vg.Length(-length)
				if y < 0 {
					tip.Y, back = f.Min.Y, length
				}
				earlier := taken[tip]
				taken[tip]++
				tip.X += vg.Length(math.Copysign(2*half*float64(earlier), 0.5-u))
				path.Move(tip)
				for _, p := range []vg.Point{{X: half, Y: back}, {X: 1, Y: back}, {X: 1, Y: 1.7 * back}, {X: -1, Y: 1.7 * back}, {X: -1, Y: back}, {X: -half, Y: back}} {
					path.Line(tip.Add(p))
				}
				path.Close()
			}
		}
		if len(path) > 0 {
			f.SetColor(s.Color)
			f.Fill(path)
		}
	}
}
