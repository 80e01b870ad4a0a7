// Package report turns the results of a run into plots and one self-contained
// HTML page.
package report

import (
	"time"

	"github.com/splista/splista/unroll"
)

// Results is what a run found. Every part is optional: the page shows those
// that are filled in.
type Results struct {
	// Title heads the page, for instance the name of the config.
	Title string
	// Facts describe the problem and the network, a few words each.
	Facts []Fact
	// Comparison has a row for each method, in the order to show them.
	Comparison []Row
	// Notes are sentences to print under the comparison: what was left out and
	// why, which network was chosen, whether a classical method won.
	Notes []string
	// Network is the trained network, whose shrinkage and penalty are drawn.
	Network *unroll.Network
	// Learning is the course of training.
	Learning []Step
	// ByLayer has the learned network, ISTA and FISTA, on the first
	// ByLayerSignals test signals.
	ByLayer        []Curve
	ByLayerSignals int
	Example        Example
	Sweep          Sweep
	// Config is the YAML that gives these results again.
	Config string
}

// Fact is a named detail of a run, such as "Noise" and "30 dB".
type Fact struct{ Name, Value string }

// Method names an estimator. Its Role fixes its colour in every plot.
type Method struct {
	Name string
	Role Role
}

// Role is the part a method plays in a comparison.
type Role int

// The roles.
const (
	Other Role = iota // any further baseline, such as a tuned penalty
	Learned
	LASSO
	GAMP
	VAMP
	Genie
	Linear
	ISTA
	FISTA
	TV
)

// Row is how one method did on the test signals. Its gain is worked out from
// the Reference row or, if there is none, from that of LASSO or TV.
type Row struct {
	Method
	// SNR, its standard error and NMSE are in dB.
	SNR, StdErr, NMSE float64
	// Reference marks the row that gains are measured from.
	Reference bool
	// Picture holds the means over the test images, and is nil for other signals.
	Picture *PictureScore
	// Estimated is nil unless the network learned from measurements alone.
	Estimated *Estimated
	// Tuning says how a baseline was set up, as in "λ = 0.0077, solved by ADMM".
	Tuning string
	// Iterations is the mean number for a signal, or 0 for a direct method.
	Iterations float64
	// Time is the time taken for one signal.
	Time     time.Duration
	Diverged bool
}

// Estimated is what measurements alone say of a method: its RMS error in predicting
// a new one, and the SNR of Hx̂ in dB.
type Estimated struct{ Error, SNR float64 }

// PictureScore is how close an image is to the truth. PSNR is in dB.
type PictureScore struct{ PSNR, SSIM float64 }

// Step is a point of the learning curve, in dB. NaN stands for not measured.
type Step struct {
	Step                       int
	TrainingSNR, ValidationSNR float64
}

// Curve is the test SNR of a method, in dB, after layer 1, 2 and so on.
type Curve struct {
	Method
	SNR []float64
}

// Example is one test signal with its estimates: the learned one, and LASSO's
// or, for a signal that is not sparse, TV's.
type Example struct {
	Truth     []float64
	Estimates []Estimate
	// Unknown says that nobody has the truth. Truth is then the learned estimate,
	// which only sets the scale and the zoom.
	Unknown bool
	// Complex says that each signal holds real parts and then imaginary parts.
	Complex bool
	// Width is the number of pixels in a row of an image, or 0 for a 1-D signal.
	Width int
	// Measured is the measurement, if it has the shape of the truth, or else a
	// plain inverse of it, under a name that says which. Its Signal may be nil.
	Measured Estimate
}

// Estimate is a signal as one method recovered it.
type Estimate struct {
	Method
	Signal []float64
	// Picture is nil unless the signal is an image.
	Picture *PictureScore
}

// Sweep is a comparison repeated over the values of some config keys.
type Sweep struct {
	Keys   []string
	Points []Point
}

// Point is one comparison of a sweep.
type Point struct {
	// Values has the value of each key, as the config writes it.
	Values     []string
	Comparison []Row
	// Notes are as in Results.
	Notes []string
}
