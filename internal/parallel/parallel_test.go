package parallel_test

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/parallel"
)

func TestForGivesEachItemToOneIdleWorker(t *testing.T) {
	for _, n := range []int{0, 1, 500} {
		visits, busy := make([]int, n), make([]atomic.Bool, parallel.Workers())
		require.NoError(t, parallel.For(t.Context(), n, func(worker, i int) {
			assert.False(t, busy[worker].Swap(true))
			visits[i]++
			runtime.Gosched()
			busy[worker].Store(false)
		}))
		assert.Equal(t, slices.Repeat([]int{1}, n), visits)
	}
}

func TestForStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	err := parallel.For(ctx, 100000, func(_, _ int) {
		cancel()
		calls.Add(1)
	})
	require.ErrorIs(t, err, context.Canceled)
	assert.LessOrEqual(t, int(calls.Load()), parallel.Workers())
}

func TestRangesCoverEverything(t *testing.T) {
	got := make([][2]int, 3)
	parallel.Ranges(10, 4, func(_, from, to int) { got[from/4] = [2]int{from, to} })
	assert.Equal(t, [][2]int{{0, 4}, {4, 8}, {8, 10}}, got)
}

func TestAwaitReturnsTheResultOrGivesUpOnIt(t *testing.T) {
	got, err := parallel.Await(t.Context(), func() (int, error) { return 7, nil })
	require.NoError(t, err)
	assert.Equal(t, 7, got)

	ctx, cancel := context.WithCancel(t.Context())
	_, err = parallel.Await(ctx, func() (int, error) {
		cancel()
		<-t.Context().Done()
		return 7, nil
	})
	assert.ErrorIs(t, err, context.Canceled)
}
