package unroll

import (
	"errors"
	"fmt"
	"io"

	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/linop"
)

// formatVersion is the version that Save writes. Load must keep reading every
// earlier one; testdata holds a model of each.
const formatVersion = 1

// How a model file holds its operator.
const (
	denseOperator       = "dense"
	convolutionOperator = "convolution"
	externalOperator    = "external"
)

// maxLength bounds the signal length that a file may claim for a convolution,
// which no array in the file vouches for.
const maxLength = 1 << 27

// Save writes the model as a NumPy .npz file, whole or not at all. A dense or
// convolution operator is saved with it. A model with any other operator must
// be opened by LoadWith.
func (m *Model) Save(path string) error {
	n := m.network
	entries := []npz.Entry{
		npz.Int("format_version", formatVersion),
		npz.Text("kind", string(n.Kind)),
		npz.Text("precision", string(n.Precision)),
		npz.Text("basis", string(n.Basis)),
		npz.Floats("weights", n.Weights),
		npz.Float("sigma", n.Sigma),
		npz.Float("damping", n.Damping),
		npz.Float("signal_rms", n.SignalRMS),
		npz.Float("measurement_rms", n.MeasurementRMS),
	}
	entries = append(entries, layerEntries(n)...)
	entries = append(entries, operatorEntries(n.Operator)...)
	return safefile.Write(path, func(w io.Writer) error { return npz.Write(w, entries...) })
}

func operatorEntries(op linop.Operator) []npz.Entry {
	m, n := op.Dims()
	shape := npz.Ints("shape", []int64{int64(m), int64(n)})
	switch op := op.(type) {
	case *linop.Dense:
		return []npz.Entry{shape, npz.Text("operator", denseOperator), npz.Matrix("H", op.Matrix())}
	case *linop.Convolution:
		return []npz.Entry{
			shape, npz.Text("operator", convolutionOperator),
			npz.Floats("kernel", op.Kernel()), npz.Text("mode", string(op.Mode())),
		}
	}
	return []npz.Entry{shape, npz.Text("operator", externalOperator)}
}

// Load opens a model that Save wrote, in this release or an earlier one. The
// preparations that New makes wait until the model first runs.
func Load(path string) (*Model, error) { return LoadWith(path, nil) }

// LoadWith is Load with op, if not nil, in place of the operator in the file.
func LoadWith(path string, op linop.Operator) (*Model, error) {
	archive, err := npz.ReadFile(path)
	if err != nil {
		return nil, err
	}
	m, err := decode(archive, op)
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	return m, nil
}

func decode(a *npz.Archive, op linop.Operator) (*Model, error) {
	switch version := a.Int("format_version"); {
	case a.Err() != nil || version < 1:
		return nil, errors.New("not a splista model: it has no format version")
	case version > formatVersion:
		return nil, fmt.Errorf("the model has format version %d and this splista reads up to %d; use a newer release", version, formatVersion)
	case op == nil && a.Text("operator") == externalOperator:
		return nil, errors.New("the model was trained with a program's own operator, which is not in the file; open it with unroll.LoadWith")
	}
	n, err := decodeNetwork(a, op == nil)
	if err != nil {
		return nil, fmt.Errorf("damaged model: %w", err)
	}
	if op != nil {
		n.Operator = op
	}
	if rows, cols := n.Operator.Dims(); int64(rows) != a.Ints("shape")[0] || int64(cols) != a.Ints("shape")[1] {
		return nil, fmt.Errorf("the operator is %d×%d, but the model was trained with %d×%d", rows, cols, a.Ints("shape")[0], a.Ints("shape")[1])
	}
	m, err := newUnprepared(n)
	if err != nil {
		return nil, fmt.Errorf("damaged model: %w", err)
	}
	return m, nil
}

func decodeNetwork(a *npz.Archive, withOperator bool) (Network, error) {
	n := Network{
		Kind: Kind(a.Text("kind")), Precision: Precision(a.Text("precision")), Basis: Basis(a.Text("basis")),
		Sigma: a.Float("sigma"), Damping: a.Float("damping"),
		SignalRMS: a.Float("signal_rms"), MeasurementRMS: a.Float("measurement_rms"),
	}
	if weights := a.Floats("weights"); len(weights) > 0 {
		n.Weights = weights
	}
	shape := a.Ints("shape")
	err := decodeLayers(a, &n)
	if err != nil {
		return n, err
	}
	if len(shape) != 2 || shape[1] > maxLength {
		return n, fmt.Errorf("the operator's shape is %v", shape[:min(len(shape), 4)])
	}
	if withOperator {
		n.Operator, err = decodeOperator(a, int(shape[1]))
	}
	return n, err
}

func decodeOperator(a *npz.Archive, length int) (linop.Operator, error) {
	switch kind := a.Text("operator"); kind {
	case denseOperator:
		if h := a.Matrix("H"); a.Err() == nil {
			return linop.NewDense(h)
		}
	case convolutionOperator:
		if taps, mode := a.Floats("kernel"), a.Text("mode"); a.Err() == nil {
			return linop.NewConvolution(taps, length, linop.Mode(mode))
		}
	default:
		return nil, fmt.Errorf("unknown operator %.40q", kind)
	}
	return nil, a.Err()
}
