package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// Search says which parts of a Correction to look for.
type Search struct {
	// Baseline is the number of terms to start from.
	Baseline int
	Offset   bool
	// Channels allows a mean and a gain for each element of y, Mixing, and more terms.
	// Whiten is needed too for the gains and the mixing.
	Channels, Whiten bool
	// Complex says that a residual holds real parts and then imaginary parts.
	Complex bool
}

// DriftTerms returns the terms of the baseline that a network allows for when told
// of a drift: a cubic, or less where measurements are too few to spare four.
func DriftTerms(m int) int { return min(max(m/10, 2), 4) }

// fewestResiduals is the number of signals below which nothing is learned of a channel.
const fewestResiduals = 16

// Learn returns the correction for the residuals y − Hx of some examples, one a row,
// and the standard deviation of the noise that it leaves. Each part must be both
// worth having and well beyond chance. The residuals are changed.
func Learn(residuals *mat.Dense, s Search) (c Correction, sigma float64) {
	count, m := residuals.Dims()
	channels := s.Channels && count >= fewestResiduals && m > 1
	c.Baseline = s.Baseline
	if s.Offset && channels {
		c.Baseline = max(c.Baseline, baselineTerms(residuals, s.Complex))
	}
	p := projection(m, c.Baseline, nil, s.Complex)
	residuals = p.Rows(residuals)
	if s.Offset {
		c.Mean = mean(residuals, channels)
		residuals.Apply(func(_, j int, v float64) float64 { return v - c.MeanAt(j) }, residuals)
	}
	if s.Whiten && channels {
		if variances, ok := whiten(&c, residuals, p.Rank()); ok {
			return c, math.Sqrt(variances)
		}
	}
	return c, numeric.RMS(residuals) * math.Sqrt(float64(m)/float64(p.Rank()))
}

func columnMoments(a *mat.Dense) (means, variances []float64) {
	rows, cols := a.Dims()
	means, variances = make([]float64, cols), make([]float64, cols)
	column := make([]float64, rows)
	for j := range cols {
		means[j], variances[j] = stat.PopMeanVariance(mat.Col(column, j, a), nil)
	}
	return means, variances
}

// baselineTerms returns the terms of a baseline that differs from one residual to
// the next, if that is about as large as the noise. A smaller one is left to whiten.
func baselineTerms(residuals *mat.Dense, paired bool) int {
	const clearly = 10
	count, m := residuals.Dims()
	parts := ability.PartsIn(paired)
	if m/parts < 4*DriftTerms(m/parts) {
		return 0
	}
	p := projection(m, DriftTerms(m/parts), nil, paired)
	_, rest := columnMoments(p.Rows(residuals))
	terms, along := 0, make([]float64, count)
	for k, q := range p.basis {
		for i := range along {
			along[i] = kernel.Dot(q, residuals.RawRowView(i))
		}
		if stat.Variance(along, nil) > max(clearly, float64(m)/2)*stat.Mean(rest, nil) {
			terms = k/parts + 1
		}
	}
	return terms
}

// mean returns the offset of each channel, one offset for all, or nil.
func mean(residuals *mat.Dense, channels bool) []float64 {
	const worthwhile, deviations = 0.04, 5 // of the variance
	count, m := residuals.Dims()
	means, variances := columnMoments(residuals)
	common, spread := stat.PopMeanVariance(residuals.RawMatrix().Data, nil)
	var pattern float64
	for j, v := range variances {
		pattern += math.Pow(means[j]-common, 2) / max(v, 1e-12*spread) / float64(m)
	}
	// Chance gives 1/count, and up to 25/count if all channels move together.
	if chance := 3 + 22/float64(m); channels && pattern > worthwhile+chance/float64(count) {
		return means
	}
	each, _ := columnMoments(mat.DenseCopyOf(residuals.T()))
	uncertain := max(stat.PopVariance(each, nil), spread/float64(m)) / float64(count)
	if common*common > max(worthwhile*spread, deviations*deviations*uncertain) {
		return []float64{common}
	}
	return nil
}

// whiten sets the gains or the mixing for centred residuals of the given rank, if
// either pays. They keep the geometric mean of the variances, which it returns.
func whiten(c *Correction, residuals *mat.Dense, rank int) (variance float64, ok bool) {
	count, m := residuals.Dims()
	_, first := columnMoments(numeric.Rows(residuals, 0, count/2))
	_, second := columnMoments(numeric.Rows(residuals, count/2, count))
	_, variances := columnMoments(residuals)
	gains := slices.Repeat([]float64{1}, m)
	if ok = pays(first, second); ok {
		gains, variance = equalizers(variances)
		residuals.Apply(func(_, j int, v float64) float64 { return v * gains[j] }, residuals)
		c.Gains = gains
	}
	mixing, left := decorrelate(residuals, rank)
	if mixing == nil {
		return variance, ok
	}
	mixing.Apply(func(_, j int, v float64) float64 { return v * gains[j] }, mixing)
	c.Gains, c.Mixing = nil, mixing
	return left, true
}

// equalizers returns the factors that give each variance the same value, and that.
func equalizers(variances []float64) (factors []float64, common float64) {
	// A direction that seems free of noise would take all the weight.
	floor := 1e-4 * stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(variances)), nil)
	floor = max(floor, 1e-10*floats.Max(variances))
	factors = make([]float64, len(variances))
	for j, v := range variances {
		factors[j] = max(v, floor)
	}
	common = stat.GeometricMean(factors, nil)
	for j, v := range factors {
		factors[j] = math.Sqrt(common / v)
	}
	return factors, common
}

// pays reports whether weights from one estimate of the variances lower the noise
// noticeably, judged by another and independent estimate.
func pays(fitted, heldOut []float64) bool {
	const worthwhile = 0.9
	if !(floats.Max(fitted) > 0) {
		return false
	}
	factors, _ := equalizers(fitted)
	kernel.Times(factors, factors, factors)
	return floats.Dot(factors, heldOut) < worthwhile*floats.Sum(heldOut)
}
