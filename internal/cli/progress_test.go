package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// minuteOfWork returns what is shown of 600 steps that take a simulated minute.
func minuteOfWork(t *testing.T, terminal, quiet bool) string {
	var stderr strings.Builder
	synctest.Test(t, func(*testing.T) {
		e := &env{stderr: &stderr, terminal: terminal, quiet: quiet}
		for step := range 600 {
			e.progress("training", step+1, 600, "(best 3 dB)")
			time.Sleep(100 * time.Millisecond)
		}
		e.clearProgress()
	})
	return stderr.String()
}

func TestProgress(t *testing.T) {
	log := minuteOfWork(t, false, false)
	assert.Equal(t, 4, strings.Count(log, "\n"))
	assert.Contains(t, log, "training: 300/600 (best 3 dB)\n")
	assert.NotContains(t, log, "\r")

	bar := minuteOfWork(t, true, false)
	assert.Regexp(t, `\rtraining \(best 3 dB\) +50% .*\[\d+s:\d+s\]`, bar)
	assert.NotContains(t, bar, "\n")

	assert.Empty(t, minuteOfWork(t, true, true))
}
