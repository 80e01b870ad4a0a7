package cli

import (
	"strings"
	"testing"
)

// outcome is what one command line left behind.
type outcome struct {
	code           int
	stdout, stderr string
}

// splista runs a command line in this process.
func splista(t *testing.T, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	code := run(t.Context(), args, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}
