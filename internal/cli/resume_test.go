//go:build unix

package cli

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/unroll"
)

const childArguments = "SPLISTA_TEST_ARGUMENTS"

// TestChildProcess is splista itself when another test starts it.
func TestChildProcess(t *testing.T) {
	args := os.Getenv(childArguments)
	if args == "" {
		t.Skip("only for the tests that signal a process")
	}
	os.Exit(Main(strings.Fields(args)))
}

// stopAtCheckpoint starts a process and signals it once it has written a new checkpoint.
func stopAtCheckpoint(t *testing.T, args string, signal os.Signal) outcome {
	t.Helper()
	const checkpoint = "runs/tiny/checkpoint.npz"
	before, _ := os.ReadFile(checkpoint)
	self, err := os.Executable()
	require.NoError(t, err)
	var stderr strings.Builder
	child := exec.CommandContext(t.Context(), self, "-test.run=^TestChildProcess$")
	child.Env, child.Stderr = append(os.Environ(), childArguments+"="+args), &stderr
	require.NoError(t, child.Start())
	require.Eventually(t, func() bool {
		now, _ := os.ReadFile(checkpoint)
		return len(now) > len(before)
	}, time.Minute, time.Millisecond)
	require.NoError(t, child.Process.Signal(signal))
	require.Error(t, child.Wait())
	return outcome{code: child.ProcessState.ExitCode(), stderr: stderr.String()}
}

func TestResumeEndsInTheSameBytes(t *testing.T) {
	inNewProject(t, "operator: {n: 64}\nnetwork: {kind: fista, layers: 10}\ntraining: {steps: 1000}\nevaluation: {trials: 10, baselines: []}")
	succeed(t, "train", "tiny.yaml", "--out", "unbroken")

	got := stopAtCheckpoint(t, "train tiny.yaml", syscall.SIGINT)
	assert.Equal(t, exitInterrupted, got.code)
	assert.Contains(t, got.stderr, "splista train --resume --out runs/tiny")
	_, err := unroll.Load("runs/tiny/model.npz")
	require.NoError(t, err)

	refused(t, "--resume", "train", "tiny.yaml", "--out", "runs/tiny")
	refused(t, "training.steps is 7 but was 1000", "train", "tiny.yaml", "--resume", "--set", "training.steps=7")

	assert.Equal(t, exitInterrupted, stopAtCheckpoint(t, "train tiny.yaml --resume", syscall.SIGTERM).code)
	stopAtCheckpoint(t, "train --resume", syscall.SIGKILL)
	assert.Contains(t, succeed(t, "train", "--resume", "--out", "runs/tiny").stderr, "Resuming")
	for _, name := range []string{"model.npz", "history.csv", "config.yaml"} {
		assert.Equal(t, contentOf(t, "unbroken/"+name), contentOf(t, "runs/tiny/"+name), name)
	}
}
