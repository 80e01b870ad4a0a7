package cli

import (
	"context"
	"errors"
)

type evalCmd struct{}

func (*evalCmd) Help() string {
	return `Example:

    splista eval`
}

func (*evalCmd) Run(_ context.Context, _ *env) error {
	return errors.New("eval is not built yet")
}
