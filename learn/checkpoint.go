package learn

import (
	"bytes"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/unroll"
)

// checkpointVersion is the version that encode writes. decodeCheckpoint must
// keep reading every earlier one; testdata holds a checkpoint of each.
const checkpointVersion = 1

// checkpoint is all that a descent changes as it runs.
type checkpoint struct {
	identity        string
	step, validated int // validated is the last step scored, or −1
	theta, best     []float64
	bestSNR         float64
	mean, square    []float64 // Adam's moving averages
	caution         float64   // the factor on the rate, lowered by each setback
	// usualNorm is the moving average of one example's gradient norm.
	usualNorm float64
	history   []Record // indexed by step
}

func newCheckpoint(theta []float64, identity string) *checkpoint {
	zeros := func() []float64 { return make([]float64, len(theta)) }
	return &checkpoint{
		identity: identity, validated: -1, theta: theta, best: zeros(), bestSNR: math.Inf(-1),
		mean: zeros(), square: zeros(), caution: 1, history: []Record{{0, math.NaN(), math.NaN(), 0}},
	}
}

// identify describes the settings of a run and the size of its problem.
func identify(s Settings, start unroll.Network) string {
	m, n := start.Operator.Dims()
	size := ""
	if s.traits().Bank {
		size = fmt.Sprint(", size ", s.Size)
	}
	return fmt.Sprintf("%s×%d %s on %d×%d, rms %.6g %.6g, dct %t, scaling %t, seed %d, %s %s %d×%d at %g, %d %s %s knots, slope %v",
		s.Kind, s.Layers, s.Precision, m, n, start.SignalRMS, start.MeasurementRMS, start.Basis == unroll.DCT, s.Scaling,
		s.Seed, s.Optimizer, s.Loss, s.Steps, s.Batch, s.Rate, s.Knots, s.Spacing, s.Symmetry, s.constraint().Slope) + size
}

// checkContinues refuses s unless it is a later state of the run that starts at
// fresh. Scoring its best parameters again catches what identify cannot describe.
func (s *checkpoint) checkContinues(ctx context.Context, fresh *checkpoint, steps int, w *backprop.Workspace, c *calibration) error {
	const rounding = 0.5 // dB, for a run that moves to another processor
	foreign := fault.Inputf("the checkpoint is from another problem or other settings")
	if s.identity != fresh.identity || len(s.theta) != len(fresh.theta) || s.step > steps {
		return foreign
	}
	if s.validated < 0 {
		return nil
	}
	snr, err := c.score(ctx, w, s.best, c.validation)
	if err == nil && !(math.Abs(snr-s.bestSNR) <= rounding) {
		return foreign
	}
	return err
}

// encode returns the state as an .npz file. A nil state is a run in which no
// descent has started.
func (s *checkpoint) encode() ([]byte, error) {
	entries := []npz.Entry{npz.Int("checkpoint_version", checkpointVersion)}
	if s != nil {
		history := mat.NewDense(len(s.history), 3, nil)
		for i, r := range s.history {
			history.SetRow(i, []float64{r.TrainingSNR, r.ValidationSNR, r.Rate})
		}
		entries = append(entries,
			npz.Text("identity", s.identity), npz.Int("validated", int64(s.validated)),
			npz.Floats("theta", s.theta), npz.Floats("best", s.best), npz.Float("best_snr", s.bestSNR),
			npz.Floats("mean", s.mean), npz.Floats("square", s.square), npz.Float("caution", s.caution),
			npz.Float("usual_norm", s.usualNorm), npz.Matrix("history", history),
		)
	}
	var buffer bytes.Buffer
	err := npz.Write(&buffer, entries...)
	return buffer.Bytes(), err
}

func decodeCheckpoint(encoded []byte) (*checkpoint, error) {
	if len(encoded) == 0 {
		return nil, nil
	}
	a, err := npz.Read(bytes.NewReader(encoded), int64(len(encoded)))
	if err != nil {
		return nil, fault.Inputf("damaged checkpoint: %w", err)
	}
	if version := a.Int("checkpoint_version"); version > checkpointVersion {
		return nil, fault.Inputf("the checkpoint has version %d and this splista reads up to %d; use a newer release", version, checkpointVersion)
	}
	if a.Err() == nil && !a.Has("identity") {
		return nil, nil
	}
	s := &checkpoint{
		identity: a.Text("identity"), validated: int(a.Int("validated")),
		theta: a.Floats("theta"), best: a.Floats("best"), bestSNR: a.Float("best_snr"),
		mean: a.Floats("mean"), square: a.Floats("square"), caution: a.Float("caution"),
		usualNorm: a.Float("usual_norm"),
	}
	history := a.Matrix("history")
	if err := a.Err(); err != nil {
		return nil, fault.Inputf("damaged checkpoint: %w", err)
	}
	records, columns := history.Dims()
	if n := len(s.theta); columns != 3 || len(s.best) != n || len(s.mean) != n || len(s.square) != n {
		return nil, fault.Inputf("damaged checkpoint: its arrays differ in length")
	}
	for i := range records {
		s.history = append(s.history, Record{i, history.At(i, 0), history.At(i, 1), history.At(i, 2)})
	}
	s.step = records - 1
	return s, nil
}
