package problem

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// ForComparison returns the problem on which a network and the baselines are
// compared, with noise of the level sigma.
func (p *Problem) ForComparison(network unroll.Network, sigma float64) (compared compare.Problem, err error) {
	c := &p.Config
	compared = compare.Problem{
		Operator: p.op, Random: kindOf(c.Operator).matrix, Basis: p.basis(string(network.Basis)), Prior: p.prior, Sigma: sigma,
		Whole: p.TestsWholes(),
	}
	if p.Alone() {
		compared.Unseen = p.unseen(takesAnySize(network))
	} else {
		compared.Examples, compared.Validation = p.exampleRows(), p.atNoise(p.validation, sigma, "validation")
	}
	compared.RecordedValidation = c.Signals.Measurements != ""
	compared.RecordedTest = compared.RecordedValidation
	if c.Evaluation.Signals != "" {
		compared.RecordedTest = c.Evaluation.Measurements != ""
		compared.DoubtfulPrior = DescribeSignals(c)
	}
	for _, m := range c.Evaluation.Baselines {
		compared.Baselines = append(compared.Baselines, compare.Method{Name: m.Name, Shape: m.Shape, FullName: m.String()})
	}
	if c.Evaluation.Trials == 0 { // there are only measurements
		compared.Whole = p.windows != nil
		return compared, nil
	}
	if compared.Whole {
		compared.Test, err = p.wholeBatches(takesAnySize(network), sigma)
	} else {
		compared.Test = []compare.Batch{compare.OfRows(p.op, p.atNoise(p.test, sigma, "test"))}
	}
	if linop.ShapeOf(p.op).Rows > 1 && (p.prior == nil || compared.Whole) {
		compared.Greys = p.greys(compared.Test)
	}
	return compared, err
}

// exampleRows returns training signals for the baselines' statistics.
func (p *Problem) exampleRows() *mat.Dense {
	_, n := p.op.Dims()
	switch rng := stream(p.Config.Seed, "linear"); {
	case p.examples != nil:
		return p.examples
	case p.windows != nil:
		return p.windows.cut(rng, p.windows.forStatistics()).X
	default:
		return p.source(p.sigma).Draw(rng, statisticsCount(n)).X
	}
}

// atNoise measures pairs again for another level of a range.
func (p *Problem) atNoise(pairs data.Pairs, sigma float64, purpose string) data.Pairs {
	if sigma != p.sigma {
		pairs.Y = data.Measure(p.op, pairs.X, sigma, stream(p.Config.Seed, purpose))
	}
	return pairs
}

// takesAnySize is false of a network that has a basis, weights or a linear estimate
// for one size, or takes no gradient steps and so must decompose each operator.
func takesAnySize(n unroll.Network) bool {
	traits, _ := engine.TraitsOf(n.Kind)
	return resizes(n.Operator) && traits.Step && n.Basis == unroll.Identity && n.Weights == nil && n.Linear == nil &&
		noise.Correction(n.Noise).AnySize()
}

// greys returns black and white: 0 and 1 for pictures and for arrays that look
// like them, and for other arrays their least and greatest value.
func (p *Problem) greys(test []compare.Batch) *compare.Greys {
	g := compare.Greys{Black: math.Inf(1), White: math.Inf(-1)}
	for _, b := range test {
		g.Black, g.White = min(g.Black, mat.Min(b.Truth)), max(g.White, mat.Max(b.Truth))
	}
	pictures := p.testWholes != nil && p.testWholes[0].picture
	if g.Black >= 0 && g.White <= 1 && (pictures || g.White > 0.5) {
		return &compare.Greys{White: 1, Clip: true}
	}
	if g.Black == g.White {
		return nil
	}
	return &g
}
