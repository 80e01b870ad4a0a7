package memo

import (
	"sync"
	"time"
	"weak"
)

// A result of Recent is kept for patience times as long as it took, so computing
// it again wastes at most about 1% of the time.
const (
	patience  = 100
	leastIdle = 5 * time.Second
)

type recent[V any] struct {
	once  sync.Once
	value V
	idle  time.Duration
	timer *time.Timer
}

// Recent is Get for a large result that is needed several times in a row and then
// perhaps never again. It is forgotten once nobody has asked for it for a while.
func Recent[Owner, V any](owner Owner, name string, compute func() V) V {
	h, ok := holderOf(owner)
	if !ok {
		return compute()
	}
	cache := h.memoCache()
	entry, _ := cache.entries.LoadOrStore(key{h, name}, new(recent[V]))
	r := entry.(*recent[V])
	r.once.Do(func() {
		start := time.Now()
		r.value = compute()
		r.idle = max(leastIdle, patience*time.Since(start))
		r.timer = time.AfterFunc(r.idle, forget(weak.Make(cache), weak.Make(r)))
	})
	r.timer.Reset(r.idle)
	return r.value
}

// forget holds weak pointers, so that a timer keeps no operator alive.
func forget[V any](cache weak.Pointer[Cache], r weak.Pointer[recent[V]]) func() {
	return func() {
		if c := cache.Value(); c != nil {
			for k := range c.entries.Range {
				c.entries.CompareAndDelete(k, r.Value())
			}
		}
	}
}

// Shared is Get for a large result that is kept only while something uses it.
func Shared[Owner, V any](owner Owner, name string, compute func() *V) *V {
	type entry struct {
		sync.Mutex
		value weak.Pointer[V]
	}
	e := Get(owner, name, func() *entry { return new(entry) })
	e.Lock()
	defer e.Unlock()
	v := e.value.Value()
	if v == nil {
		v = compute()
		e.value = weak.Make(v)
	}
	return v
}
