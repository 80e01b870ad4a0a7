package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/splista/splista/configs"
	"github.com/splista/splista/internal/fault"
)

const defaultPreset = "mmse-ista"

type initCmd struct {
	Preset string `arg:"" optional:"" default:"mmse-ista" help:"The preset to print (default: mmse-ista)."`
}

func (*initCmd) Help() string {
	var presets strings.Builder
	for _, name := range configs.Names() {
		text, _ := configs.Text(name)
		summary, _, _ := strings.Cut(text, "\n")
		fmt.Fprintf(&presets, "%s: %s\n\n", name, strings.TrimPrefix(summary, "# "))
	}
	return presets.String() + `Example:

    splista init deconvolution > mine.yaml
    splista train mine.yaml`
}

func (c *initCmd) Run(_ context.Context, e *env) error {
	text, ok := configs.Text(c.Preset)
	if !ok {
		return fault.Inputf("no preset %q; the presets are %s", c.Preset, strings.Join(configs.Names(), ", "))
	}
	e.printf("%s", text)
	return nil
}
