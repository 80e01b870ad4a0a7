package memo

import (
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

type owner struct{ Cache }

func TestRecentForgetsOnlyWhenIdle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o, calls := new(owner), 0
		ask := func() int {
			return Recent(o, "slow", func() int { time.Sleep(time.Second); calls++; return calls })
		}
		for range 3 {
			assert.Equal(t, 1, ask())
			time.Sleep((patience - 1) * time.Second)
		}
		time.Sleep(2 * time.Second)
		assert.Equal(t, 2, ask())
	})
}

func TestSharedLastsWhileItIsUsed(t *testing.T) {
	o, calls := new(owner), 0
	ask := func() *[64]int { return Shared(o, "large", func() *[64]int { calls++; return new([64]int) }) }
	held := ask()
	runtime.GC()
	assert.Same(t, held, ask())
	runtime.GC()
	ask()
	assert.Equal(t, 2, calls)
}
