package cli

import (
	"context"
	"errors"
)

type mriCmd struct{}

func (*mriCmd) Help() string {
	return `Example:

    splista mri`
}

func (*mriCmd) Run(_ context.Context, _ *env) error {
	return errors.New("mri is not built yet")
}
