package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// shownOf returns what is shown of 600 steps that take so much simulated time.
func shownOf(t *testing.T, work time.Duration, terminal, quiet bool) string {
	var stderr strings.Builder
	synctest.Test(t, func(*testing.T) {
		e := &env{stderr: &stderr, terminal: terminal, quiet: quiet}
		for step := range 600 {
			e.progress("training", step+1, 600, "(best 3 dB)")
			time.Sleep(work / 600)
		}
		e.clearProgress()
	})
	return stderr.String()
}

func TestProgress(t *testing.T) {
	log := shownOf(t, time.Minute, false, false)
	assert.Equal(t, 4, strings.Count(log, "\n"))
	assert.Contains(t, log, "training: 300/600 (best 3 dB)\n")
	assert.NotContains(t, log, "\r")
	assert.InDelta(t, 120, strings.Count(shownOf(t, time.Hour, false, false), "\n"), 4, "two lines a minute")

	bar := shownOf(t, time.Minute, true, false)
	assert.Regexp(t, `\rtraining \(best 3 dB\) +50% .*\[\d+s:\d+s\]`, bar)
	assert.NotContains(t, bar, "\n")

	assert.Empty(t, shownOf(t, time.Minute, true, true))
}
