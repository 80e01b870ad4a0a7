package unroll

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/linop"
)

// formatVersion is the newest version. Save writes the oldest that holds the
// model, so that earlier releases open all that they can. Load must keep reading
// every one; testdata holds a model of each.
const formatVersion = 2

// Save writes the model as a NumPy .npz file, whole or not at all. A matrix, a
// convolution, the identity, a mask or part of the DFT is saved with it. A model
// with any other operator must be opened by LoadWith.
func (m *Model) Save(path string) error {
	n := m.network
	entries := []npz.Entry{
		npz.Int("format_version", n.version()),
		npz.Text("kind", string(n.Kind)),
		npz.Text("precision", string(n.Precision)),
		npz.Text("basis", string(n.Basis)),
		npz.Floats("weights", n.Weights),
		npz.Float("sigma", n.Sigma),
		npz.Float("damping", n.Damping),
		npz.Float("signal_rms", n.SignalRMS),
		npz.Float("measurement_rms", n.MeasurementRMS),
	}
	if n.SigmaRange != [2]float64{} {
		entries = append(entries, npz.Floats("sigma_range", n.SigmaRange[:]))
	}
	entries = append(entries, n.Noise.entries()...)
	entries = append(entries, layerEntries(n)...)
	entries = append(entries, operatorEntries(n.Operator)...)
	return safefile.Write(path, func(w io.Writer) error { return npz.Write(w, entries...) })
}

// version returns the first format that can hold the network.
func (n Network) version() int64 {
	if n.traits().Bank || !n.Noise.correction().Idle() || n.SigmaRange != [2]float64{} {
		return 2
	}
	return operatorVersion(n.Operator)
}

// Load opens a model that Save wrote, in this release or an earlier one. path
// is the file, or the folder of a run, which holds it as model.npz. The
// preparations that New makes wait until the model first runs.
func Load(path string) (*Model, error) { return LoadWith(path, nil) }

// LoadWith is Load with op, if not nil, in place of the operator in the file.
func LoadWith(path string, op linop.Operator) (*Model, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "model.npz")
	}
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
	n, err := decodeNetwork(a, op)
	if err != nil {
		return nil, fmt.Errorf("damaged model: %w", err)
	}
	if rows, cols := ability.Samples(n.Operator); int64(rows) != a.Ints("shape")[0] || int64(cols) != a.Ints("shape")[1] {
		return nil, fmt.Errorf("the operator is %d×%d, but the model was trained with %d×%d", rows, cols, a.Ints("shape")[0], a.Ints("shape")[1])
	}
	m, err := newUnprepared(n)
	if err != nil {
		return nil, fmt.Errorf("damaged model: %w", err)
	}
	return m, nil
}

func decodeNetwork(a *npz.Archive, op linop.Operator) (Network, error) {
	n := Network{
		Kind: Kind(a.Text("kind")), Precision: Precision(a.Text("precision")), Basis: Basis(a.Text("basis")),
		Sigma: a.Float("sigma"), Damping: a.Float("damping"),
		SignalRMS: a.Float("signal_rms"), MeasurementRMS: a.Float("measurement_rms"), Noise: decodeNoise(a),
	}
	if a.Has("sigma_range") {
		copy(n.SigmaRange[:], a.Floats("sigma_range"))
	}
	if weights := a.Floats("weights"); len(weights) > 0 {
		n.Weights = weights
	}
	err := decodeLayers(a, &n)
	if err == nil {
		n.Operator, err = decodeSides(a, op)
	}
	return n, err
}
