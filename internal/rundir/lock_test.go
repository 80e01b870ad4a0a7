package rundir

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const claimants = 6

// claimTogether returns the folders that were granted to claims made at one moment.
func claimTogether(t *testing.T, d Destination) map[Folder]int {
	var claims sync.WaitGroup
	locks := make([]*Lock, claimants)
	for i := range locks {
		claims.Go(func() {
			var err error
			if locks[i], err = d.Claim("a", Stamp{Purpose: ForRun, Fingerprint: "1"}); err != nil {
				assert.ErrorIs(t, err, errInUse)
			}
		})
	}
	claims.Wait()
	granted := map[Folder]int{}
	for _, lock := range locks {
		if lock != nil {
			granted[lock.Folder]++
			lock.Unlock()
		}
	}
	return granted
}

func TestNoFolderIsGrantedTwice(t *testing.T) {
	t.Chdir(t.TempDir())
	for range 10 {
		assert.Equal(t, map[Folder]int{"x/y": 1}, claimTogether(t, Destination{Dir: "x/y"}))
		assert.Equal(t, map[Folder]int{Folder(filepath.Join("runs", "b")): 1}, claimTogether(t, Destination{Dir: filepath.Join("runs", "b"), Policy: Replace}))
		assert.Len(t, claimTogether(t, Destination{}), claimants)
		assert.Len(t, claimTogether(t, Destination{Policy: Reuse}), claimants)
	}
}

func TestALockLeavesNothingBehind(t *testing.T) {
	home := t.TempDir()
	for _, f := range []string{filepath.Join(home, "a", "b"), home} {
		lock, err := Folder(f).Lock()
		require.NoError(t, err)
		lock.Unlock()
		entries, err := os.ReadDir(home)
		require.NoError(t, err)
		assert.Empty(t, entries)
	}
}

func TestAFolderIsMadeThroughADanglingLink(t *testing.T) {
	t.Chdir(t.TempDir())
	if os.Symlink("scratch/run", "link") != nil {
		t.Skip("no symbolic links here")
	}
	lock, err := Folder("link").Lock()
	require.NoError(t, err)
	defer lock.Unlock()
	_, err = Folder("scratch/run").Lock()
	assert.ErrorIs(t, err, errInUse)
}

func TestFingerprintIgnoresTheSpellingOfNumbers(t *testing.T) {
	var d Digests
	got, err := d.Fingerprint("sigma: 1.0e-05\n", nil)
	require.NoError(t, err)
	assert.Equal(t, "97b770603e6ae110", got, "the SHA-256 of the first release's text, which has 1e-05")
}
