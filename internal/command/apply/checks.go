package apply

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/restore"
	"github.com/splista/splista/linop"
)

// natural reports whether the model is for pictures or recordings, whose
// brightness and loudness vary far more than the size of sparse signals does.
func (r *runner) natural() bool { return r.restorer.Filters() || r.onImages() }

// checks looks for signs that the results for one file are poor.
type checks struct {
	source   string
	natural  bool
	warn     func(string)
	scale    scaleMeter
	diverged misfits
	restorer *restore.Restorer
	began    bool
}

// watch has the checks see all that is restored from now on.
func (r *runner) watch(source string, medium arrayfile.Medium) *checks {
	c := &checks{
		source: source, natural: r.natural(), warn: r.Warn, restorer: r.restorer,
		scale:    scaleMeter{source: source, trained: r.network.MeasurementRMS, warn: r.Warn},
		diverged: misfits{network: r.network, bySize: r.natural()},
	}
	if noise.Correction(r.network.Noise).Idle() && r.restorer.Handling.Baseline == 0 { // else y's own level says nothing
		c.scale.least, c.scale.most = scaleLimits(c.natural, medium, r.network.SignalRMS)
	}
	r.restorer.Watch, r.restorer.Runs, r.restorer.Rescued = c.add, 0, 0
	return c
}

func (c *checks) add(op linop.Operator, x, y *mat.Dense) {
	if can := ability.Of(op); can.Masks() {
		if c.natural && !c.began && missesHoles(y.RawRowView(0), can.Selection) {
			c.warn(fmt.Sprintf("warning: %s is 0 at many samples that the mask calls measured.\nGive the mask that it was measured with as --mask: white, or 1, where a sample is known.", c.source))
		}
		for i := range y.RawMatrix().Rows {
			for j, keep := range can.Selection.Keep {
				if !keep {
					y.Set(i, j, 0)
				}
			}
		}
	}
	c.scale.add(y)
	if c.began = true; c.restorer.Handling.NoRescue {
		c.diverged.add(op, x, y)
	}
}

func (c *checks) report() {
	c.diverged.report(c.source, c.warn)
	if r := c.restorer; r.Rescued > 0 {
		c.warn(fmt.Sprintf("warning: %s: rescued %d of %d signals, on which the network failed (--no-rescue keeps its results).\n"+
			"They may be louder, noisier or denser than the training signals, or have an offset or outliers; training on some like them does better.",
			c.source, r.Rescued, r.Runs))
	}
}

// missesHoles reports whether y has holes that are not those of the mask: it is
// zero at scattered samples that count as measured, or at all of them. A black
// background is neither.
func missesHoles(y []float64, mask *ability.Selection) bool {
	var empty, stray, edges int
	for i, v := range y {
		if mask.Keep[i] && v == 0 {
			empty++
		} else if !mask.Keep[i] && v != 0 {
			stray++
		}
		if i > 0 && (v == 0) != (y[i-1] == 0) {
			edges++
		}
	}
	return 100*stray > len(y)-mask.Count && (empty == mask.Count || 4*empty > mask.Count && 10*edges > len(y))
}
