package text_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile/text"
)

func TestEmptyCellsAreGaps(t *testing.T) {
	parser := text.Parser{Gaps: true, Note: func(string) {}}
	for table, want := range map[string]string{
		"1.5,,3\n,5,\n":                    "2×3 [1.5 NaN 3 NaN 5 NaN]",
		"1.5,,\n4,5,6\n\n7,8,9\n":          "3×3 [1.5 NaN NaN 4 5 6 7 8 9]",
		"1.5,2,\n,4,\n":                    "2×2 [1.5 2 NaN 4]",
		"1.5,2\n,\n5,6\n,\n":               "4×2 [1.5 2 NaN NaN 5 6 NaN NaN]",
		",\n1.5,2\n":                       "2×2 [NaN NaN 1.5 2]",
		"1.5\n\n3\n\n":                     "3×1 [1.5 NaN 3]",
		"v\n\"\"\n2.5\n\"\"\n":             "3×1 [NaN 2.5 NaN]",
		"a,b\n,\n,2.5\n3,\n":               "3×2 [NaN NaN NaN 2.5 3 NaN]",
		"a,b\n,1.5\n,2.5\n":                "2×1 [1.5 2.5]",
		",a,b\n0,,1.5\n1,,\n2,2.5,NA\n3,,": "4×2 [NaN 1.5 NaN NaN 2.5 NaN NaN NaN]",
		"# note\n1.5\t\t3\r\n4\t5\t\r\n":   "2×3 [1.5 NaN 3 4 5 NaN]",
	} {
		a, err := parser.Read(strings.NewReader(table), int64(len(table)))
		require.NoError(t, err, table)
		assert.Equal(t, want, fmt.Sprintf("%d×%d %v", a.Shape[0], a.Shape[1], a.Data), "%q", table)
	}
	const short = "1.5,2,3\n4,5\n"
	_, err := parser.Read(strings.NewReader(short), int64(len(short)))
	assert.ErrorContains(t, err, "equally long")
}
