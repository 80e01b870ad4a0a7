package export

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// runC compiles the body of main against my-net.h, with warnings as errors,
// and returns what it prints.
func runC(t *testing.T, header, body string) *strings.Reader {
	t.Helper()
	cc, err := exec.LookPath("cc")
	if err != nil {
		t.Skip("no C compiler")
	}
	dir := filepath.Dir(header)
	source := "#include <stdio.h>\n#include \"my-net.h\"\n#include \"my-net.h\"\nint main(void) {\n" + body + "\nreturn 0;\n}\n"
	require.NoError(t, os.WriteFile(filepath.Join(dir, "main.c"), []byte(source), 0o666))
	compile := exec.Command(cc, "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-o", "main.exe", "main.c")
	compile.Dir = dir
	out, err := compile.CombinedOutput()
	require.NoError(t, err, string(out))
	out, err = exec.Command(filepath.Join(dir, "main.exe")).Output()
	require.NoError(t, err)
	return strings.NewReader(string(out))
}

func TestCompiledHeaderMatchesTheSpline(t *testing.T) {
	const points = 401
	lopsided := func(z float64) float64 { return math.Log1p(math.Exp(z)) }
	for kind, precision := range map[unroll.Kind]unroll.Precision{
		unroll.ISTA: unroll.Float32, unroll.FISTA: unroll.Float64, unroll.VAMP: unroll.Float32,
	} {
		t.Run(string(kind), func(t *testing.T) {
			n := testnet.New(t, kind, testnet.Dipping, lopsided, testnet.Rising)
			n.Precision, n.Basis, n.Weights = precision, unroll.DCT, []float64{1, 2, 3, 4, 5, 6, 7, 8}
			path, summary := write(t, "my-net.h", n, usual)
			rounding := map[unroll.Precision]float64{unroll.Float32: 1e-5, unroll.Float64: 1e-13}[precision]
			assert.Less(t, summary.MaxError, rounding)
			// The inputs are dense near zero and go well beyond the knots.
			out := runC(t, path, fmt.Sprintf(`
				for (int t = 0; t < MY_NET_LAYERS; t++)
					for (int i = -200; i <= 200; i++) {
						my_net_real z = %g * i * i * i / 2e5;
						printf("%%.17g %%.17g %%.17g\n", z, my_net_shrink(t, z), my_net_slope(t, z));
					}`, n.Layers[0].Threshold))
			for _, l := range n.Layers {
				for range points {
					var z, phi, slope float64
					_, err := fmt.Fscan(out, &z, &phi, &slope)
					require.NoError(t, err)
					allowed := 2 * summary.MaxError
					if reach := 15 * l.Threshold; math.Abs(z) > reach {
						allowed = rounding * math.Abs(z)
					}
					require.InDelta(t, l.Shrink(z), phi, allowed, "z = %g", z)
					require.InDelta(t, l.Slope(z), slope, rounding, "z = %g", z)
				}
			}
		})
	}
}

func TestRecipeInTheHeaderReproducesTheNetwork(t *testing.T) {
	n := testnet.New(t, unroll.FISTA, testnet.Dipping, testnet.Rising, testnet.Dipping)
	n.Operator = linop.NewDiagonal([]float64{2})
	model, err := unroll.New(n)
	require.NoError(t, err)
	want, err := model.Apply(t.Context(), mat.NewDense(1, 1, []float64{0.3}))
	require.NoError(t, err)

	path, _ := write(t, "my-net.h", n, usual)
	var got float64
	_, err = fmt.Fscan(runC(t, path, `
		double x = 0, x_before = 0, H = 2, y = 0.3;
		for (int t = 0; t < MY_NET_LAYERS; t++) {
			double v = x + my_net_momentum[t] * (x - x_before);
			x_before = x;
			x = my_net_shrink(t, v + my_net_step[t] * H * (y - H * v));
		}
		printf("%.17g\n", x);`), &got)
	require.NoError(t, err)
	assert.InDelta(t, want.At(0, 0), got, 1e-12)
}

func TestAnyFileNameGivesAValidIdentifier(t *testing.T) {
	for name, want := range map[string]string{
		"dir/Table.h": "table", "2 layers.h": "splista_2_layers", "a*\n#b.h": "a_b", "φ.h": "splista", "__x.h": "x",
	} {
		assert.Equal(t, want, identifier(name))
	}
}
