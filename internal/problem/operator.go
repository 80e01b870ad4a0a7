package problem

import (
	"cmp"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/linop"
)

const defaultLength = 512

// operatorKind is one way for a config to give H.
type operatorKind struct {
	build    func(*Problem) (linop.Operator, error)
	describe func(config.Operator) string
	// ownSize is true if a file sets the size of x, and the signals do not.
	ownSize bool
	// dense is true of a stored matrix.
	dense bool
	// maybeRandom is false where H is sure to be unlike a random matrix.
	maybeRandom bool
}

// kindOf is the table of operators.
func kindOf(o config.Operator) operatorKind {
	return map[config.OperatorKind]operatorKind{
		config.Gaussian:     {build: (*Problem).gaussian, describe: describeRandom, dense: true, maybeRandom: true},
		config.Uniform:      {build: (*Problem).uniform, describe: describeRandom, dense: true, maybeRandom: true},
		config.OperatorFile: {build: (*Problem).readMatrix, describe: describeFile, ownSize: true, dense: true, maybeRandom: true},
		config.Convolution:  {build: (*Problem).convolution, describe: describeConvolution},
	}[o.Kind]
}

// buildOperator builds H. It fills in operator.n for a generated one.
func (p *Problem) buildOperator() (linop.Operator, error) {
	o := &p.Config.Operator
	kind := kindOf(*o)
	if !kind.ownSize {
		o.N = cmp.Or(o.N, defaultLength)
	}
	return kind.build(p)
}

// OperatorName names H in a few words.
func OperatorName(o config.Operator) string { return kindOf(o).describe(o) }
