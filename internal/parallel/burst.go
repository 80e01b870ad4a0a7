package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// linger is how long a goroutine stays awake for the next burst. Waking a core
// that has gone to sleep takes as long as a whole pass over a picture.
const linger = 300 * time.Microsecond

type burst struct {
	n, size      int
	work         func(worker, from, to int)
	taken        []atomic.Int64 // ranges, from each worker's share
	done, joined atomic.Int64
}

var (
	latest atomic.Pointer[burst]
	awake  atomic.Int64 // goroutines that are waiting for a burst, or in one
)

// Burst is Ranges for brief work that follows hard on more of its kind. Its
// goroutines wait for each other, and for the next call, without sleeping.
func Burst(n, size int, work func(worker, from, to int)) {
	b := &burst{n: n, size: size, work: work, taken: make([]atomic.Int64, Workers())}
	latest.Store(b)
	defer latest.CompareAndSwap(b, nil)
	for int(awake.Load()) < min(len(b.taken)-1, (n-1)/size) {
		awake.Add(1)
		go joinBursts()
	}
	b.take(0)
	for int(b.done.Load()) < n {
		runtime.Gosched()
	}
}

// take works through the worker's own share and then the others'. So from burst to
// burst, most of a signal stays in the cache of one core.
func (b *burst) take(worker int) {
	ranges, shares := (b.n+b.size-1)/b.size, len(b.taken)
	for k := range shares {
		share := (worker + k) % shares
		for {
			i := share*ranges/shares + int(b.taken[share].Add(1)) - 1
			if i >= (share+1)*ranges/shares {
				break
			}
			from, to := i*b.size, min((i+1)*b.size, b.n)
			b.work(worker, from, to)
			b.done.Add(int64(to - from))
		}
	}
}

func joinBursts() {
	defer awake.Add(-1)
	var last *burst
	for idle := time.Now(); time.Since(idle) < linger; {
		b := latest.Load()
		if b == nil || b == last {
			runtime.Gosched()
			continue
		}
		if worker := int(b.joined.Add(1)); worker < len(b.taken) {
			b.take(worker)
		}
		last, idle = b, time.Now()
	}
}
