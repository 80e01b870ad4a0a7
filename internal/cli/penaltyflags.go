package cli

import (
	"fmt"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/shrink"
)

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

// orZero returns the value of an optional flag, or zero if it was not given.
func orZero[T int | float64](flag *T) T {
	if flag == nil {
		return 0
	}
	return *flag
}

// checkPositive refuses an optional flag that is not above 0, or is so far
// from 1 that its square would be out of range.
func checkPositive[T int | float64](name string, flag *T) error {
	switch v := float64(orZero(flag)); {
	case flag == nil:
	case !(v > 0):
		return fault.Inputf("%s is %g, but must be above 0", name, v)
	case v < 1e-100 || v > 1e100:
		return fault.Inputf("%s is %g, but must be between 1e-100 and 1e100", name, v)
	}
	return nil
}

// checkImageOrArray checks an output that is either an image, in one of the
// formats named, or an array.
func checkImageOrArray(out string, isImage bool, formats string, inputs ...string) error {
	paths := make([]string, len(inputs))
	for i, spec := range inputs {
		paths[i], _ = arrayfile.Split(spec)
	}
	path, _ := arrayfile.Split(out)
	if err := safefile.CheckOutput(path, paths...); err != nil || isImage {
		return err
	}
	if err := arrayfile.CheckOutput(out); err != nil {
		return fmt.Errorf("%w, or for a picture in %s", err, formats)
	}
	return nil
}
