package cli

import (
	"context"
	"errors"
)

type shrinkCmd struct{}

func (*shrinkCmd) Help() string {
	return `Example:

    splista shrink`
}

func (*shrinkCmd) Run(_ context.Context, _ *env) error {
	return errors.New("shrink is not built yet")
}
