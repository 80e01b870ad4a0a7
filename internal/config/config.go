// Package config reads, checks and writes the YAML that describes an
// experiment. A Document is what the user wrote, with overrides on top; it
// resolves to one Config, or to one for each point of a sweep. All errors are
// marked as wrong input.
package config

import (
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/linop"
)

// Config is one checked experiment. Paths are absolute. A number that is zero,
// or a choice that is empty, is left to be chosen from the data.
type Config struct {
	Seed       uint64
	Operator   Operator
	Signals    Signals
	Noise      Noise
	Network    Network
	Training   Training
	Evaluation Evaluation
}

// OperatorKind says where H comes from.
type OperatorKind string

// The kinds of operator.
const (
	Gaussian     OperatorKind = "gaussian"
	Uniform      OperatorKind = "uniform"
	Convolution  OperatorKind = "convolution"
	OperatorFile OperatorKind = "file"
	Identity     OperatorKind = "identity"
	Mask         OperatorKind = "mask"
	Fourier      OperatorKind = "fourier"
)

// Operator describes H.
type Operator struct {
	Kind      OperatorKind
	File      string
	N, M      int
	Rate      float64 // M/N, when M is zero
	Condition float64 // zero for independent entries
	Kernel    Kernel
	Frequency float64 // of the Ricker wavelet's peak
	Interval  float64 // between its samples
	Mode      linop.Mode
	Mask      string // a file that marks the samples, or frequencies, that are measured
	Shifted   bool   // its zero frequency is in the centre
	Inverse   bool   // y is part of the inverse DFT
	Complex   *bool  // of a random matrix; nil for as the signals are
	Basis     string
}

// Kernel is the filter of a convolution. One field is set.
type Kernel struct {
	Taps   [][]float64 // row by row
	File   string
	Ricker bool
}

// SignalKind says where the signals come from.
type SignalKind string

// The kinds of signals.
const (
	BernoulliGaussian SignalKind = "bernoulli-gaussian"
	BernoulliLaplace  SignalKind = "bernoulli-laplace"
	Spikes            SignalKind = "spikes"
	NonNegative       SignalKind = "non-negative"
	StudentT          SignalKind = "student-t"
	DeadLeaves        SignalKind = "dead-leaves"
	SignalFile        SignalKind = "file"
	Measurements      SignalKind = "measurements" // of signals that nobody has seen
)

// HasPrior reports whether signals are independent draws from a known density.
func (k SignalKind) HasPrior() bool { return k != SignalFile && k != DeadLeaves && k != Measurements }

// Signals describes the examples.
type Signals struct {
	Kind         SignalKind
	Sparsity     float64
	Degrees      float64
	Complex      *bool // nil for as the files are
	File         string
	Measurements string
	Layout       arrayfile.Layout
	Shape        linop.Shape // of an image that is held as a row, or measured as a block
}

// Noise sets the noise level. At most one field is set, and none when the
// level is to be estimated from recorded measurements.
type Noise struct {
	SNR, Sigma *float64
	Range      *Range // of σ
	Offset     string
	White      *bool
}

// Network describes what is learned.
type Network struct {
	Kind      string
	Layers    int
	Size      int
	Precision string
	Spacing   string
	Knots     int
	Symmetry  string
	Monotone  bool
	Slope     *Range
	Scaling   *bool
	Equalize  *bool
	Start     Method
}

// Range is a closed interval.
type Range struct{ Min, Max float64 }

// Training describes how it is learned.
type Training struct {
	Effort    string
	Optimizer string
	Loss      string
	Steps     int
	Batch     int
	Rate      float64
}

// Evaluation describes the comparison.
type Evaluation struct {
	Trials       int
	Signals      string
	Measurements string
	Layout       arrayfile.Layout // empty for that of Signals
	Baselines    []Method
}

// Files lists the files and folders that the experiment reads, as arrayfile specs.
func (c *Config) Files() []string {
	var files []string
	for _, spec := range []string{
		c.Operator.File, c.Operator.Kernel.File, c.Operator.Mask, c.Signals.File, c.Signals.Measurements,
		c.Evaluation.Signals, c.Evaluation.Measurements,
	} {
		if spec != "" {
			files = append(files, spec)
		}
	}
	return files
}

// KeepsLengths reports whether columns of unequal length are to stay as they are.
func (n Network) KeepsLengths() bool { return n.Equalize != nil && !*n.Equalize }

// Scales reports whether scaling is asked for, or left to the trainer.
func (n Network) Scales() bool { return n.Scaling == nil || *n.Scaling }
