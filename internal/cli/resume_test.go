//go:build unix

package cli

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"os"
	"os/exec"
	"os/signal"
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

// childProcess returns splista as a command, with these additions to the environment.
func childProcess(t *testing.T, args string, environment ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	child := exec.CommandContext(t.Context(), self, "-test.run=^TestChildProcess$")
	child.Env = append(append(os.Environ(), environment...), childArguments+"="+args)
	return child
}

// stopAtCheckpoint starts a process and signals it once it has written a new
// checkpoint. A hangup takes the reader of stderr with it, and keeps coming
// until the process has ended.
func stopAtCheckpoint(t *testing.T, args string, stop os.Signal) outcome {
	t.Helper()
	const checkpoint = "runs/tiny/checkpoint.npz"
	before, _ := os.ReadFile(checkpoint)
	// Under nohup a child would inherit that hangups are ignored, but a handler it cannot.
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)
	child := childProcess(t, args)
	pipe, err := child.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, child.Start())
	require.Eventually(t, func() bool {
		now, _ := os.ReadFile(checkpoint)
		return len(now) > len(before)
	}, time.Minute, time.Millisecond)
	require.NoError(t, child.Process.Signal(stop))
	if stop == syscall.SIGHUP {
		require.NoError(t, pipe.Close())
		go func() {
			for err := error(nil); err == nil; {
				err = child.Process.Signal(stop)
			}
		}()
	}
	stderr, _ := io.ReadAll(pipe)
	require.Error(t, child.Wait())
	return outcome{code: child.ProcessState.ExitCode(), stderr: string(stderr)}
}

func TestWorkBeyondTheMemoryLimitIsRefused(t *testing.T) {
	inNewProject(t, tinyISTA)
	succeed(t, "train", "denoise", "--out", "model", "-q", "--set", "network.layers=1", "--set", "network.size=3",
		"--set", "training.steps=1", "--set", "evaluation.trials=1", "--set", "evaluation.baselines=[]")
	var picture bytes.Buffer
	require.NoError(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 1300, 1300))))
	for name, content := range map[string]string{"y.png": picture.String(), "h.csv": "1,2,1", "y.csv": strings.Repeat("1\n", 400_000)} {
		require.NoError(t, os.WriteFile(name, []byte(content), 0o666))
	}
	for args, remedy := range map[string]string{
		"train tiny.yaml --set operator.n=3000":                                "lower operator.n",
		"train tiny.yaml --set network.kind=filters --set network.layers=9000": "lower network.layers",
		"solve --kernel h.csv --y y.csv --out x.npy":                           "shorter signals",
		"apply model --y y.png --sigma 0.1 --out x.png":                        "cut it into parts",
	} {
		child := childProcess(t, args, "GOMEMLIMIT=64MiB")
		output, _ := child.CombinedOutput()
		assert.Equal(t, exitWrongInput, child.ProcessState.ExitCode(), args)
		assert.Regexp(t, `the limit is 64 MiB \(GOMEMLIMIT\).*`+remedy, string(output), args)
	}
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
	assert.Equal(t, exitInterrupted, stopAtCheckpoint(t, "train --resume -q", syscall.SIGHUP).code)
	stopAtCheckpoint(t, "train --resume", syscall.SIGKILL)
	assert.Contains(t, succeed(t, "train", "--resume", "--out", "runs/tiny").stderr, "Resuming")
	for _, name := range []string{"model.npz", "history.csv", "config.yaml"} {
		assert.Equal(t, contentOf(t, "unbroken/"+name), contentOf(t, "runs/tiny/"+name), name)
	}
}
