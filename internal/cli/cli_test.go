package cli

import (
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEveryHelpHasAnExample(t *testing.T) {
	for _, command := range []string{"train", "eval", "apply", "export", "solve", "shrink", "mri", "init"} {
		got := splista(t, command, "--help")
		assert.Equal(t, exitDone, got.code, command)
		assert.Contains(t, got.stdout, "Example", command)
		assert.Contains(t, got.stdout, "    splista "+command, command)
	}
	assert.Contains(t, splista(t).stdout, "Example")
}

func TestVersion(t *testing.T) {
	got := splista(t, "--version")
	assert.Equal(t, exitDone, got.code)
	assert.Regexp(t, `^splista \S+\n$`, got.stdout)
}

func TestWrongUsagePointsToHelp(t *testing.T) {
	got := splista(t, "train", "--nonsense")
	assert.Equal(t, exitWrongInput, got.code)
	assert.Contains(t, got.stderr, "--nonsense")
	assert.Contains(t, got.stderr, "splista train --help")
	assert.Empty(t, got.stdout)
}

func TestHelpAsACommand(t *testing.T) {
	assert.Equal(t, splista(t, "apply", "--help"), splista(t, "help", "apply"))
}

func TestAFlagIsNotTakenForAValue(t *testing.T) {
	t.Chdir(t.TempDir())
	refused(t, "--out", "train", "--out")
	refused(t, "--out", "train", "--out", "--force")
	assert.Equal(t, []string{"--p=-0.5", "--a=-.1", "--b=1", "-2", "--out", "-q"},
		joinNegatives([]string{"--p", "-0.5", "--a", "-.1", "--b=1", "-2", "--out", "-q"}))
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestALostResultIsAFailure(t *testing.T) {
	var stderr strings.Builder
	assert.Equal(t, exitFailed, run(t.Context(), []string{"init"}, fullDisk{}, &stderr))
	assert.Contains(t, stderr.String(), "standard output")
}
