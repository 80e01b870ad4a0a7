package learn

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/partition"
)

// simulation is what the sources of data.Simulate and data.Resample tell of themselves.
type simulation interface {
	// Simulated returns the signals that it picks from, or nil if they are always
	// fresh, and why it cannot draw, if so.
	Simulated() (*mat.Dense, error)
}

// overlapNotes says so if validation signals are among the training ones. The
// problem must be valid.
func (p Problem) overlapNotes() []string {
	const consequence = ", so ValidationSNR may flatter the model; hold some out with data.Pairs.Split."
	var training *mat.Dense
	switch source := p.Training.(type) {
	case data.Pairs:
		training = source.X
	case *data.Pairs:
		training = source.X
	case simulation:
		training, _ = source.Simulated()
	}
	if training == nil {
		return nil
	}
	if p.Validation.X == nil {
		return []string{"Validation is empty and was drawn from the training signals" + consequence}
	}
	groups, _ := partition.GroupEqual(p.Validation.X)
	unseen := map[partition.Digest]bool{}
	for _, group := range groups {
		unseen[partition.DigestOf(p.Validation.X.RawRowView(group[0]))] = true
	}
	for i := range training.RawMatrix().Rows {
		delete(unseen, partition.DigestOf(training.RawRowView(i)))
	}
	if len(unseen) == len(groups) {
		return nil
	}
	return []string{fmt.Sprintf("%d of the %d validation signals are training signals too%s", len(groups)-len(unseen), len(groups), consequence)}
}
