package config

import (
	"slices"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/linop"
)

// Limits, far above real use, that catch a slip before it costs time or memory.
const (
	maxLength      = 10_000_000 // of a signal or a measurement
	maxLayers      = 10_000
	maxKnots       = 50_000
	maxFilterSize  = 256
	maxSteps       = 10_000_000
	maxBatch       = 65_536
	maxTrials      = 1_000_000
	maxListLength  = 10_000
	maxSweepPoints = 1000
	maxFileBytes   = 1 << 20
)

func defaults() *Config {
	return &Config{
		Seed:       1,
		Operator:   Operator{Kind: Gaussian, Frequency: 30, Interval: 0.004},
		Signals:    Signals{Kind: BernoulliGaussian, Sparsity: 0.2, Degrees: 3, Layout: arrayfile.Auto},
		Network:    Network{Start: Method{Name: "l1"}},
		Evaluation: Evaluation{Baselines: defaultBaselines()},
	}
}

const (
	defaultRate = 0.7
	defaultSNR  = 30.0
)

// key is one config key, bound to its place in a Config.
type key struct {
	name  string
	field field
	needs *need // nil if the key always has a meaning
}

// need is what gives a key its meaning.
type need struct {
	text     string   // completes "applies only to ..."
	deciders []string // the keys that settle it
	holds    func(*Config) bool
}

// schema lists every key in the order in which configs are written.
// docs/config.md describes them, and a test keeps it in step.
func (c *Config) schema() []key {
	o, s, n, t, e := &c.Operator, &c.Signals, &c.Network, &c.Training, &c.Evaluation
	return []key{
		{"seed", seed{&c.Seed}, nil},

		{"operator.kind", oneOf(&o.Kind, Gaussian, Uniform, Convolution, OperatorFile, Identity, Mask, Fourier), nil},
		{"operator.file", path{&o.File}, operatorIs("an operator from a file", OperatorFile)},
		{"operator.n", count{&o.N, maxLength}, generated},
		{"operator.m", count{&o.M, maxLength}, randomMatrix},
		{"operator.rate", number{&o.Rate, above(0, 100), unset}, random},
		{"operator.condition", number{&o.Condition, from(1, 1e12), unset}, operatorIs("a gaussian operator", Gaussian)},
		{"operator.kernel", kernel{&o.Kernel}, convolution},
		{"operator.frequency", number{&o.Frequency, above(0, 1e15), unset}, ricker},
		{"operator.interval", number{&o.Interval, above(0, 1e15), unset}, ricker},
		{"operator.mode", autoOr(&o.Mode, linop.Modes()...), convolution},
		{"operator.mask", path{&o.Mask}, operatorIs("a mask or fourier operator", Mask, Fourier)},
		{"operator.shifted", flag{&o.Shifted}, operatorIs("a fourier operator", Fourier)},
		{"operator.inverse", flag{&o.Inverse}, operatorIs("a fourier operator", Fourier)},
		{"operator.complex", autoFlag{&o.Complex}, operatorIs("a gaussian operator", Gaussian)},
		{"operator.basis", autoOr(&o.Basis, "identity", "dct"), nil},

		{"signals.kind", oneOf(&s.Kind, BernoulliGaussian, BernoulliLaplace, Spikes, NonNegative, StudentT, DeadLeaves, SignalFile, Measurements), nil},
		{"signals.sparsity", number{&s.Sparsity, above(0, 1), unset}, signalsAre("a sparse signal model", BernoulliGaussian, BernoulliLaplace, Spikes, NonNegative)},
		{"signals.degrees", number{&s.Degrees, above(2, 1000), unset}, signalsAre("student-t signals", StudentT)},
		{"signals.complex", autoFlag{&s.Complex}, nil},
		{"signals.file", path{&s.File}, signalFile},
		{"signals.measurements", path{&s.Measurements}, signalsAre("signals from signals.file, or no signals at all", SignalFile, Measurements)},
		{"signals.layout", oneOf(&s.Layout, arrayfile.Auto, arrayfile.Rows, arrayfile.Columns), nil},
		{"signals.shape", shape{&s.Shape}, nil},

		{"noise.snr_db", optional{&c.Noise.SNR, from(-100, 300)}, simulatedNoise},
		{"noise.sigma", noiseLevel{optional{&c.Noise.Sigma, from(0, 1e100)}, span{&c.Noise.Range}}, nil},
		{"noise.offset", autoOr(&c.Noise.Offset, "none", "constant", "drift"), nil},
		{"noise.white", autoFlag{&c.Noise.White}, nil},

		{"network.kind", autoOr(&n.Kind, engine.KindNames()...), nil},
		{"network.layers", count{&n.Layers, maxLayers}, nil},
		{"network.size", count{&n.Size, maxFilterSize}, nil},
		{"network.precision", autoOr(&n.Precision, "float32", "float64"), nil},
		{"network.spacing", autoOr(&n.Spacing, "geometric", "uniform"), nil},
		{"network.knots", count{&n.Knots, maxKnots}, nil},
		{"network.symmetry", autoOr(&n.Symmetry, "odd", "free"), nil},
		{"network.monotone", flag{&n.Monotone}, nil},
		{"network.slope", span{&n.Slope}, nil},
		{"network.scaling", autoFlag{&n.Scaling}, nil},
		{"network.equalize", autoFlag{&n.Equalize}, nil},
		{"network.start", penalty{&n.Start}, nil},

		{"training.effort", autoOr(&t.Effort, "quick", "normal", "thorough"), nil},
		{"training.optimizer", autoOr(&t.Optimizer, "adam", "sgd"), nil},
		{"training.loss", autoOr(&t.Loss, "log", "squared"), nil},
		{"training.steps", count{&t.Steps, maxSteps}, nil},
		{"training.batch", count{&t.Batch, maxBatch}, nil},
		{"training.rate", number{&t.Rate, above(0, 1e6), auto}, nil},

		{"evaluation.trials", count{&e.Trials, maxTrials}, nil},
		{"evaluation.signals", path{&e.Signals}, nil},
		{"evaluation.measurements", path{&e.Measurements}, testFile},
		{"evaluation.layout", autoOr(&e.Layout, arrayfile.Rows, arrayfile.Columns), nil},
		{"evaluation.baselines", baselines{&e.Baselines}, nil},
	}
}

// rivals are pairs of keys that say the same thing in two ways.
var rivals = [][2]string{
	{"operator.file", "operator.kernel"},
	{"operator.file", "operator.mask"},
	{"operator.kernel", "operator.mask"},
	{"operator.n", "signals.shape"},
	{"operator.m", "operator.rate"},
	{"noise.snr_db", "noise.sigma"},
}

var (
	operatorDeciders = []string{"operator.kind", "operator.file", "operator.kernel", "operator.mask"}

	randomMatrix = operatorIs("a gaussian or uniform operator", Gaussian, Uniform)
	convolution  = operatorIs("a convolution", Convolution)
	signalFile   = signalsAre("signals from signals.file", SignalFile)

	generated = &need{"a generated operator", operatorDeciders, func(c *Config) bool {
		return c.Operator.Kind != OperatorFile && c.Operator.Mask == ""
	}}
	random = &need{"a gaussian or uniform operator, or a mask or part of the DFT that is drawn at random", operatorDeciders, func(c *Config) bool {
		return randomMatrix.holds(c) || (c.Operator.Kind == Mask || c.Operator.Kind == Fourier) && c.Operator.Mask == ""
	}}
	ricker = &need{"the kernel ricker", operatorDeciders, func(c *Config) bool {
		return c.Operator.Kind == Convolution && c.Operator.Kernel.Ricker
	}}
	simulatedNoise = &need{"simulated measurements, not recorded ones", []string{"signals.measurements"}, func(c *Config) bool {
		return c.Signals.Measurements == ""
	}}
	testFile = &need{"test signals from evaluation.signals", nil, func(c *Config) bool {
		return c.Evaluation.Signals != ""
	}}
)

func operatorIs(text string, kinds ...OperatorKind) *need {
	return &need{text, operatorDeciders, func(c *Config) bool { return slices.Contains(kinds, c.Operator.Kind) }}
}

func signalsAre(text string, kinds ...SignalKind) *need {
	return &need{text, []string{"signals.kind", "signals.file", "signals.measurements"}, func(c *Config) bool { return slices.Contains(kinds, c.Signals.Kind) }}
}

func (k key) appliesTo(c *Config) bool {
	return k.needs == nil || k.needs.holds(c)
}

func (c *Config) lookup(name string) (key, bool) {
	keys := c.schema()
	if i := slices.IndexFunc(keys, func(k key) bool { return k.name == name }); i >= 0 {
		return keys[i], true
	}
	return key{}, false
}
