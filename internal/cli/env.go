package cli

import (
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/splista/splista/internal/safefile"
)

// env is where a command's output goes. Its methods may be called from
// several goroutines.
type env struct {
	stdout   io.Writer
	stderr   io.Writer
	quiet    bool
	terminal bool    // stderr is one
	client   *client // if not nil, it takes the place of stderr
	models   *modelCache

	mu       sync.Mutex
	task     *task // the work whose progress is on show
	printErr error // why a result did not reach stdout
}

func newEnv(stdout, stderr io.Writer, quiet bool) *env {
	file, isFile := stderr.(*os.File)
	return &env{stdout: stdout, stderr: stderr, quiet: quiet, terminal: isFile && term.IsTerminal(int(file.Fd())), models: new(modelCache)}
}

// printf writes a result to stdout.
func (e *env) printf(format string, args ...any) {
	e.clearProgress()
	e.mu.Lock()
	defer e.mu.Unlock()
	if _, err := fmt.Fprintf(e.stdout, format, args...); err != nil {
		e.printErr = fmt.Errorf("cannot write to standard output: %w", safefile.Cause(err))
	}
}

// note writes a line to stderr, unless --quiet was given.
func (e *env) note(line string) {
	if !e.quiet {
		e.say("note", line)
	}
}

func (e *env) notef(format string, args ...any) {
	e.note(fmt.Sprintf(format, args...))
}

// warn writes a line to stderr even with --quiet: for results that may be wrong.
func (e *env) warn(line string) { e.say("warning", line) }

func (e *env) say(kind, line string) {
	if e.client != nil {
		e.client.send(event{Kind: kind, Text: line})
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	e.task.erase()
	fmt.Fprintln(e.stderr, line)
}
