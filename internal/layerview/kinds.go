package layerview

import "github.com/splista/splista/unroll"

// Display is what to show of one kind of network, and in what words.
type Display struct {
	// Scalars are what a layer needs beside φ, in the order of export's columns.
	Scalars []Scalar
	// Schedules are the plots of the numbers that vary by layer.
	Schedules []Schedule
	// Units are those in which φ is drawn.
	Units Units
	// TrainingAxis says what one step of training is.
	TrainingAxis string
	// Input is a sentence on what z is, where that is not plain.
	Input string
	// Objective is what φ(z) minimizes, in terms of its penalty P.
	Objective string
	// Recipe tells a C programmer how to run the network. ${name} and ${NAME}
	// stand for the start of the header's names.
	Recipe string
}

// Units are those of the input and the output of a shrinkage.
type Units int

// The units.
const (
	OfSignal    Units = iota
	OfThreshold       // each function's own, so that they can share a plot
	OfError           // the standard deviation of the error that a layer removes
)

// Schedule is a plot of scalars against the layer.
type Schedule struct {
	// Name is that of the plot's files.
	Name, Title, Caption string
	Log                  bool
	Curves               []Curve
}

// Curve is one scalar of a Schedule.
type Curve struct {
	Label string
	Scalar
	// Relative divides the values by that of the first layer.
	Relative bool
	// Skip is the number of layers at the start in which the scalar has no effect.
	Skip int
}

const (
	gradientStep = "Training step"
	steppedProx  = "½(z − x)² + γP(x), where γ is the step"
	plainProx    = "½(z − x)² + P(x)"
)

var displays = map[unroll.Kind]Display{
	unroll.ISTA: {
		Scalars: []Scalar{threshold, step, momentum}, Units: OfSignal,
		TrainingAxis: gradientStep, Objective: steppedProx, Recipe: proximalRecipe,
	},
	unroll.FISTA: {
		Scalars: []Scalar{threshold, step, momentum}, Units: OfThreshold,
		TrainingAxis: gradientStep, Objective: steppedProx, Recipe: proximalRecipe,
		Input: "Each layer is drawn in units of its own threshold τ.",
		Schedules: []Schedule{{
			Name: "schedule", Title: "Threshold, step and momentum", Caption: "Thresholds and steps are divided by those of the first layer.",
			Curves: []Curve{{"Threshold τ", threshold, true, 0}, {"Step γ", step, true, 0}, {"Momentum", momentum, false, 1}},
		}},
	},
	unroll.VAMP: {
		Scalars: []Scalar{sigma, damping}, Units: OfError,
		TrainingAxis: "Layers fitted", Objective: plainProx, Recipe: vampRecipe,
		Input: "The input z is in standard deviations of the error that a layer has to remove.",
	},
	unroll.Filters: {
		Scalars: []Scalar{filterThreshold, step, momentum, rho, dilation, sigma}, Units: OfThreshold,
		TrainingAxis: gradientStep, Objective: plainProx, Recipe: filtersRecipe,
		Schedules: []Schedule{{
			Name: "schedule", Title: "Threshold and ρ", Log: true,
			Caption: "A high threshold smooths more. A low ρ makes the data step follow the measurements closely.",
			Curves:  []Curve{{"Median threshold τ", medianThreshold, false, 0}, {"ρ", rho, false, 0}},
		}, {
			Name: "schedule-step", Title: "Step and momentum",
			Caption: "A layer moves α times the data step, after carrying on a share of the last layer's move.",
			Curves:  []Curve{{"Step α", step, false, 0}, {"Momentum", momentum, false, 1}},
		}},
	},
}

const proximalRecipe = `To recover x from y = H x + e, start from x = x_before = 0 and repeat for
t = 0 ... ${NAME}_LAYERS - 1:

    v = x + ${name}_momentum[t] * (x - x_before)
    z = v + ${name}_step[t] * H' (y - H v)
    x_before = x
    x = ${name}_shrink(t, z), element by element`

const vampRecipe = `Layer t = 0 ... ${NAME}_LAYERS - 1 denoises the result r of VAMP's linear stage,
whose error has standard deviation w, and starts the next from p:

    x = w * ${name}_shrink(t, r / w)
    b = the mean of ${name}_slope(t, r / w), kept within [0.0001, 0.95]
    p = d * p + (1 - d) * (x - b * r) / (1 - b)

with d = ${name}_damping, but 0 at t = 0. The linear stage is for noise of
standard deviation ${name}_sigma.`

const filtersRecipe = `To recover x from y = H x + e, start from x = x_before = a first guess (y, if
H = I; see docs/export.md) and repeat for layer l = 0 ... ${NAME}_LAYERS - 1:

    v = x + ${name}_momentum[l] * (x - x_before)
    r = v + ${name}_step[l] * inverse(H' H + ${name}_rho[l] I) H' (y - H v)
    x_before = x
    x = r
    for t = l * ${NAME}_FILTERS ... (l + 1) * ${NAME}_FILTERS - 1:
        c = W r
        x = x - W' (c - ${name}_shrink(t, c)) / J

W has the J = ${NAME}_ROWS * ${NAME}_COLS taps from ${name}_taps[t * J], row by row.
It multiplies them, unflipped, with samples of r that are D apart, where
D = ${name}_dilation[l]. They start D * (ROWS - 1) / 2 above and
D * (COLS - 1) / 2 to the left of each sample. r is mirrored at its edges, the
edge sample included, and W' adds back to the samples that W read.
If ${name}_sigma is 0, end with one more data step of size 1, with rho near 0.`
