package cli

import "github.com/splista/splista/shrink"

// shapeFlags are the penalty parameters that solve, shrink and mri share.
// Embed them with `embed:""`.
type shapeFlags struct {
	P     *float64 `name:"p" group:"Penalty shape" placeholder:"V" help:"Exponent of lp (0 < p < 1) and p-shrink (p ≤ 1). Default 0.5."`
	A     *float64 `name:"a" group:"Penalty shape" placeholder:"V" help:"a in log's (λ/a)·log(1+a|x|), lp's a|x|^p and rational's a|x|/(|x|+b), by default set from λ. For firm (3) and scad (3.7), the identity starts at aλ."`
	B     *float64 `name:"b" group:"Penalty shape" placeholder:"V" help:"rational's b (default 4λ), or smooth-hard's unit of distance past the threshold (default λ)."`
	Alpha *float64 `group:"Penalty shape" placeholder:"V" help:"Width of smooth-hard's rise. Default 0.01."`
	Slope *float64 `group:"Penalty shape" placeholder:"V" help:"Slope of log's shrinkage at the threshold, instead of --a. Default 2."`
}

func (f shapeFlags) shape() shrink.Shape {
	return shrink.Shape{P: f.P, A: f.A, B: f.B, Alpha: f.Alpha, Slope: f.Slope}
}
