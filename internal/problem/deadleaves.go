package problem

import (
	"cmp"
	"context"
	"fmt"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
)

// deadLeaves draws synthetic images, which are then split as a folder's would be.
func (p *Problem) deadLeaves(ctx context.Context) (*signalSet, error) {
	const leastSide, samples, fewest = 128, 1 << 22, 20
	block := cmp.Or(p.Config.Signals.Shape, p.fixedShape())
	if block.Rows == 1 { // a matrix, whose square blocks are small
		block = linop.Shape{}
	}
	size := linop.Shape{Rows: max(leastSide, block.Rows), Cols: max(leastSide, block.Cols)}
	s := &signalSet{name: string(config.DeadLeaves), wholes: make([]recording, max(fewest, samples/size.Len()))}
	return s, parallel.For(ctx, len(s.wholes), func(_, i int) {
		w := whole{Shape: size, name: fmt.Sprint("dead leaves ", i+1), samples: make([]float64, size.Len()), picture: true}
		data.DeadLeaves{Shape: size}.Sample(stream(p.Config.Seed, w.name), w.samples)
		w.identify()
		s.wholes[i] = recording{w}
	})
}
