package problem

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// operatorKind is one way for a config to give H.
type operatorKind struct {
	// read, if not nil, takes in the kernel or mask that the config gives.
	read func(*Problem) error
	// size is set if that pattern decides the size of x.
	size func(pattern *mat.Dense) linop.Shape
	// load, if not nil, returns H itself from its file.
	load func(config.Operator, func(note string)) (linop.Operator, error)
	// build returns H for signals of a shape.
	build    func(*Problem, linop.Shape) (linop.Operator, error)
	describe func(config.Operator) string
	// matrix is true if H takes any shape of one length, and may be random-like.
	matrix bool
}

// kindOf is the table of operators.
func kindOf(o config.Operator) operatorKind {
	if o.Kind == config.Mask && o.Mask == "" {
		return operatorKind{build: (*Problem).randomMask, describe: describeRandomMask}
	}
	if o.Kind == config.Fourier && o.Mask == "" {
		return operatorKind{build: (*Problem).randomFourier, describe: describeFourier, matrix: true}
	}
	return map[config.OperatorKind]operatorKind{
		config.Gaussian:     {build: (*Problem).gaussian, describe: describeRandom, matrix: true},
		config.Uniform:      {build: (*Problem).uniform, describe: describeRandom, matrix: true},
		config.OperatorFile: {load: readMatrix, build: (*Problem).matrix, describe: describeFile, matrix: true},
		config.Convolution:  {read: (*Problem).readKernel, build: (*Problem).convolution, describe: describeConvolution},
		config.Identity:     {build: (*Problem).identity, describe: describeIdentity},
		config.Mask:         {read: (*Problem).readMask, size: shapeOf, build: (*Problem).mask, describe: describeMask},
		config.Fourier:      {read: (*Problem).readMask, size: shapeOf, build: (*Problem).fourier, describe: describeFourier},
	}[o.Kind]
}

// OperatorName names H in a few words.
func OperatorName(o config.Operator) string { return kindOf(o).describe(o) }

func (p *Problem) readPattern() (err error) {
	switch kind := kindOf(p.Config.Operator); {
	case p.op != nil:
	case kind.read != nil:
		err = kind.read(p)
	case kind.load != nil:
		p.loaded, err = kind.load(p.Config.Operator, p.note)
	}
	return err
}

// buildOperator builds H for the signals. Either set may be nil.
func (p *Problem) buildOperator(own, test *signalSet) (linop.Operator, error) {
	var (
		shape linop.Shape
		err   error
	)
	if own != nil && own.wholes != nil {
		shape, err = p.shapeForWholes(own)
	} else {
		shape = p.shapeForRows(cmp.Or(own, test))
	}
	if err != nil {
		return nil, err
	}
	p.complex = p.sides(own, test)
	op, err := kindOf(p.Config.Operator).build(p, shape)
	if err != nil {
		return nil, fault.Input(err)
	}
	if op, err = withShape(op, shape); err != nil {
		return nil, fmt.Errorf("%s does not fit the signals: %w", OperatorName(p.Config.Operator), err)
	}
	return p.withSides(op, own)
}

// fixedShape is that of x if the operator, apart from any key, allows no other.
func (p *Problem) fixedShape() linop.Shape {
	switch size := kindOf(p.Config.Operator).size; {
	case p.op != nil && ability.Of(p.op).Complex.X:
		_, n := ability.Samples(p.op)
		return linop.Shape{Rows: 1, Cols: n}
	case p.op != nil && !resizes(p.op):
		return linop.ShapeOf(p.op)
	case p.loaded != nil:
		return linop.ShapeOf(p.loaded)
	case p.op == nil && size != nil:
		return size(p.pattern)
	}
	return linop.Shape{}
}

// anySize reports whether the operator, built or not, takes signals of any size.
func (p *Problem) anySize() bool {
	return p.fixedShape().Rows == 0 && !kindOf(p.Config.Operator).matrix
}

// forImages reports whether the config is known to be for images before any is read.
func (p *Problem) forImages() bool {
	if p.op != nil {
		return linop.ShapeOf(p.op).Rows > 1
	}
	return p.Config.Signals.Shape.Rows > 1 || p.pattern != nil && min(rows(p.pattern), shapeOf(p.pattern).Cols) > 1
}

// shapeForRows fills in operator.n if the signals decide it. first may be nil.
func (p *Problem) shapeForRows(first *signalSet) linop.Shape {
	const defaultLength = 512
	shape := p.Config.Signals.Shape
	if first != nil {
		shape = cmp.Or(shape, first.shape)
	}
	if shape = cmp.Or(shape, p.fixedShape()); shape.Rows > 0 {
		return shape
	}
	o := &p.Config.Operator
	if o.N == 0 && first != nil && first.wholes == nil {
		o.N = p.length(first)
	}
	o.N = cmp.Or(o.N, defaultLength)
	return linop.Shape{Rows: 1, Cols: o.N}
}

func resizes(op linop.Operator) bool { return ability.Of(op).Resize != nil }

func shapeOf(pattern *mat.Dense) linop.Shape {
	height, width := pattern.Dims()
	return linop.Shape{Rows: height, Cols: width}
}
