package cli

import (
	"context"
	"errors"
)

type initCmd struct{}

func (*initCmd) Help() string {
	return `Example:

    splista init`
}

func (*initCmd) Run(_ context.Context, _ *env) error {
	return errors.New("init is not built yet")
}
