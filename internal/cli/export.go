package cli

import (
	"context"
	"errors"
)

type exportCmd struct{}

func (*exportCmd) Help() string {
	return `Example:

    splista export`
}

func (*exportCmd) Run(_ context.Context, _ *env) error {
	return errors.New("export is not built yet")
}
