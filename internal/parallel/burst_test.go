package parallel_test

import (
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/splista/splista/internal/parallel"
)

func TestBurstsAtOnceEachCoverTheirRangeOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for n := range 200 {
				// The race detector sees it if two calls share a worker.
				visits, byWorker := make([]int, n), make([]int, parallel.Workers())
				parallel.Burst(n, 7, func(worker, from, to int) {
					byWorker[worker] += to - from
					for i := from; i < to; i++ {
						visits[i]++
					}
				})
				assert.Equal(t, slices.Repeat([]int{1}, n), visits)
				assert.Equal(t, n, byWorker[0]+byWorker[1]+byWorker[2])
			}
		})
	}
	callers.Wait()
}
