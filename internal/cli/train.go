package cli

import (
	"context"
	"errors"
)

type trainCmd struct{}

func (*trainCmd) Help() string {
	return `Example:

    splista train`
}

func (*trainCmd) Run(_ context.Context, _ *env) error {
	return errors.New("train is not built yet")
}
