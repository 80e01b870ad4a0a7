package cli

import (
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
