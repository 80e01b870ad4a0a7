// Package cli is the splista command line: flags, progress, terminal tables
// and exit codes. Results go to stdout, progress and notes to stderr.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/alecthomas/kong"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memory"
)

// Version is set by release builds, with -ldflags "-X". When it is empty the
// version comes from the build information.
var Version string

const (
	exitDone        = 0
	exitFailed      = 1
	exitWrongInput  = 2
	exitInterrupted = 130
)

const description = `Recover signals and images x from measurements y = Hx + e by learning the shrinkage function of an unrolled algorithm.

Example:

    splista train
    splista apply runs/mmse-ista --y Y.npy --out recovered.npy`

// commands is the grammar. Each command is a struct of flags with the methods
// Help() string and Run(context.Context, *env) error.
type commands struct {
	Quiet   bool             `short:"q" help:"Print only results and errors."`
	Version kong.VersionFlag `help:"Print the version."`

	Train   trainCmd   `cmd:"" help:"Learn a network and compare it with classical methods."`
	Eval    evalCmd    `cmd:"" help:"Score a run, or train and compare over a sweep."`
	Apply   applyCmd   `cmd:"" help:"Recover signals from measurements with a trained network."`
	Recover recoverCmd `cmd:"" help:"Learn from measurements and recover their signals, in one step."`
	Export  exportCmd  `cmd:"" help:"Write the learned shrinkage as a table or a C header."`
	Solve   solveCmd   `cmd:"" help:"Recover signals with a classical penalty, without training."`
	Shrink  shrinkCmd  `cmd:"" help:"Tabulate or plot shrinkage functions and their penalties."`
	MRI     mriCmd     `cmd:"" name:"mri" help:"Reconstruct an image from a few Fourier samples."`
	Init    initCmd    `cmd:"" help:"Print a commented config to start from."`
	Serve   serveCmd   `cmd:"" hidden:""`
}

// Main runs the command that args name and returns the exit code.
func Main(args []string) int {
	memory.Confine()
	return run(untilSignalled(), args, os.Stdout, os.Stderr)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	var (
		grammar  commands
		answered bool // by --help or --version
	)
	parser := kong.Must(&grammar,
		kong.Name("splista"),
		kong.Description(description),
		kong.Writers(stdout, stderr),
		kong.Exit(func(int) { answered = true }),
		kong.Vars{"version": "splista " + version()},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true}),
		kong.BindTo(ctx, (*context.Context)(nil)),
	)
	command, err := parser.Parse(joinNegatives(spellHelp(args)))
	if answered {
		return exitDone
	}
	if err != nil {
		return exitCode(stderr, usageError(err))
	}
	if err := kernel.PathError(); err != nil {
		return exitCode(stderr, err)
	}
	e := newEnv(stdout, stderr, grammar.Quiet)
	err = command.Run(e)
	e.clearProgress()
	return exitCode(stderr, cmp.Or(err, e.printErr))
}

// usageError adds to a parser's error where to find help.
func usageError(err error) error {
	help := "splista --help"
	if parse, ok := errors.AsType[*kong.ParseError](err); ok && parse.Context != nil && parse.Context.Selected() != nil {
		help = "splista " + parse.Context.Selected().Name + " --help"
	}
	return fault.Inputf("%w\nSee %q.", err, help)
}

// exitCode prints err, if there is one, and returns the code for it.
func exitCode(stderr io.Writer, err error) int {
	if err == nil {
		return exitDone
	}
	code, message := exitFailed, err.Error()
	switch {
	case errors.Is(err, context.Canceled):
		code = exitInterrupted
		if advice, ok := errors.AsType[interruption](err); ok {
			message = string(advice)
		} else {
			message = "interrupted"
		}
	case fault.IsInput(err):
		code = exitWrongInput
	}
	fmt.Fprintln(stderr, "splista:", message)
	return code
}

// interruption is a cancellation that tells the user how to go on.
type interruption string

func (i interruption) Error() string { return string(i) }
func (interruption) Unwrap() error   { return context.Canceled }

func version() string {
	if Version != "" {
		return Version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
