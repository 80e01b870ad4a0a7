package compare

import (
	"context"
	"errors"
	"slices"

	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/shrink"
)

// LASSO is the name of the baseline with the ℓ₁ penalty.
const LASSO = "lasso"

// baseline is a classical method. Each has a file, and a row in baselines.
type baseline struct {
	name  string // in a config and in JSON
	label string // in the table
	role  report.Role
	// tune readies the method for the test. Its error says why it is left
	// out, unless it is errUnsuited.
	tune func(*task, context.Context, Method) (*tuned, error)
	// place is not zero for a method that runs without being asked for. It goes
	// before those that are if negative, and after them if positive.
	place      int
	unlisted   bool // in the default config
	shown      bool // its estimate may stand beside the network's in a report
	direct     bool // it has no iterations to count
	knowsPrior bool
	knowsTruth bool // so nobody can run it, and it is no rival
	// remarks, if not nil, says what a reader of its row should know.
	remarks func(*Comparison, *result) []string
}

var baselines = []baseline{
	{name: LASSO, label: "LASSO", role: report.LASSO, tune: (*task).lasso, place: -1, shown: true},
	{name: "gamp", label: "GAMP", role: report.GAMP, tune: (*task).gamp, knowsPrior: true},
	{name: "vamp", label: "VAMP", role: report.VAMP, tune: (*task).vamp, knowsPrior: true},
	{name: "genie", label: "Genie", role: report.Genie, tune: (*task).genie, direct: true, knowsTruth: true, remarks: explainGenie},
	{name: "tv", label: "Total variation", role: report.TV, tune: (*task).totalVariation, place: 1, unlisted: true, shown: true},
	{name: "linear", label: "Linear", role: report.Linear, tune: (*task).linear, direct: true, place: 2},
}

// Names lists the baselines that are not a penalty of package shrink.
func Names() []string {
	names := make([]string, len(baselines))
	for i, b := range baselines {
		names[i] = b.name
	}
	return names
}

// Defaults lists those that a config asks for unless it says otherwise.
func Defaults() []string {
	return slices.DeleteFunc(Names(), func(name string) bool { return baselineNamed(name).unlisted })
}

// errUnsuited leaves out, without a remark, a baseline that nobody would miss.
var errUnsuited = errors.New("not meant for such signals")

// baselineNamed takes any name that is not in the table for a penalty's.
func baselineNamed(name string) baseline {
	if i := slices.IndexFunc(baselines, func(b baseline) bool { return b.name == name }); i >= 0 {
		return baselines[i]
	}
	return baseline{name: name, label: name, tune: (*task).penalty}
}

// Method is a baseline that was asked for.
type Method struct {
	Name     string
	Shape    shrink.Shape // of a penalty
	FullName string       // with the shape, as in "lp p=0.3"

	unasked bool
}

// lineUp returns the baselines to run, in the order of the table to print.
func lineUp(asked []Method) []Method {
	all := slices.Clone(asked)
	for _, b := range baselines {
		if b.place != 0 && !slices.ContainsFunc(asked, func(m Method) bool { return m.Name == b.name }) {
			all = append(all, Method{Name: b.name, FullName: b.name, unasked: true})
		}
	}
	slices.SortStableFunc(all, func(a, b Method) int { return baselineNamed(a.Name).place - baselineNamed(b.Name).place })
	return all
}

// tuned is a baseline that is ready for the test signals.
type tuned struct {
	label    string        // if it says more than the baseline's
	penalty  *tunedPenalty // if it is one
	lambda   float64       // zero if it has none
	solver   string
	note     string
	estimate estimator
}
