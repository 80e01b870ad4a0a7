// Package parallel spreads independent items of work over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the number of goroutines that For uses at most.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls work once for each i in [0, n) and waits for the calls to end.
// Calls with the same worker, which is below Workers, never overlap, so worker
// can index scratch space. Which worker gets an item varies from run to run:
// to be reproducible, keep results by item. Once ctx is cancelled no further
// item starts and For returns the context's error.
func For(ctx context.Context, n int, work func(worker, i int)) error {
	var next atomic.Int64
	drain := func(worker int) {
		for ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			work(worker, i)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(n, Workers()); worker++ {
		others.Go(func() { drain(worker) })
	}
	drain(0)
	others.Wait()
	return ctx.Err()
}

// Ranges cuts [0, n) into ranges of the given size, the last perhaps shorter,
// and calls work on each as For does. It suits set-up work that is too brief
// to be worth cancelling.
func Ranges(n, size int, work func(worker, from, to int)) {
	// The background context is never cancelled, so For cannot fail.
	_ = For(context.Background(), (n+size-1)/size, func(worker, i int) {
		work(worker, i*size, min(n, (i+1)*size))
	})
}

// Await returns the result of work, which cannot itself be cancelled, or the
// context's error as soon as there is one. The work then finishes unobserved.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var none, result T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
