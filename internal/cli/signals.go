package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// untilSignalled returns a context that Ctrl-C, SIGTERM or the loss of the
// terminal cancels, which asks for a tidy stop. After that, Ctrl-C or SIGTERM kills.
func untilSignalled() context.Context {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		// A closing terminal may hang up twice, and takes the reader of a pipe with
		// it. Neither must end the process before its work is saved. They are caught
		// and dropped, since one that arrives during signal.Ignore is fatal.
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP, syscall.SIGPIPE)
		signal.Stop(signals)
		cancel()
	}()
	return ctx
}
