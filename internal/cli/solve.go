package cli

import (
	"context"
	"errors"
)

type solveCmd struct{}

func (*solveCmd) Help() string {
	return `Example:

    splista solve`
}

func (*solveCmd) Run(_ context.Context, _ *env) error {
	return errors.New("solve is not built yet")
}
