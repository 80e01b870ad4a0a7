package cli

import (
	"context"
	"errors"
)

type applyCmd struct{}

func (*applyCmd) Help() string {
	return `Example:

    splista apply`
}

func (*applyCmd) Run(_ context.Context, _ *env) error {
	return errors.New("apply is not built yet")
}
