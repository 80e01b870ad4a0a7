package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

// serveCmd is how the Python package drives the program. The two are released
// together, so the protocol is promised to nobody else.
//
// A request is a line on stdin: a JSON list of arguments. The answer is a line on
// stdout for each event, of which the last has the exit code. The end of stdin
// stops the work and removes the scratch folder, so a client leaves nothing behind
// however it ends.
type serveCmd struct {
	Within string `arg:"" help:"The folder in which to make one for scratch files."`
}

// requests is the grammar of a request.
type requests struct {
	Train    trainCmd    `cmd:""`
	Apply    applyCmd    `cmd:""`
	Recover  recoverCmd  `cmd:""`
	Solve    solveCmd    `cmd:""`
	Describe describeCmd `cmd:""`
	Copy     copyCmd     `cmd:""`
}

// An event's kind is ready (with the scratch folder as its text), note, warning,
// progress, or done (with the output, or else the error).
type event struct {
	Kind   string `json:"kind"`
	Text   string `json:"text"`
	Done   int    `json:"done,omitempty"`
	Total  int    `json:"total,omitempty"`
	Detail string `json:"detail,omitempty"`
	Code   int    `json:"code,omitempty"`
}

// client receives what would otherwise go to stderr.
type client struct {
	mu    sync.Mutex
	out   *json.Encoder
	shown time.Time // when progress was last sent
}

func (c *client) send(e event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.Kind == "progress" {
		if time.Since(c.shown) < redrawEvery {
			return
		}
		c.shown = time.Now()
	}
	_ = c.out.Encode(e) // a client that has gone has closed stdin too
}

func (c *serveCmd) Run(ctx context.Context, e *env) error {
	signal.Ignore(syscall.SIGPIPE) // which would end the program before it has tidied up
	return serve(ctx, os.Stdin, e.stdout, c.Within)
}

func serve(ctx context.Context, in io.Reader, out io.Writer, within string) error {
	scratch, err := os.MkdirTemp(within, "splista-")
	if err != nil {
		return fault.Inputf("cannot make a folder in %s: %w", within, safefile.Cause(err))
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	lines := make(chan []string)
	go func() {
		defer stop()
		readRequests(ctx, in, lines)
	}()
	to, models := &client{out: json.NewEncoder(out)}, new(modelCache)
	to.send(event{Kind: "ready", Text: scratch})
	for {
		select {
		case args := <-lines:
			to.send(answer(ctx, args, to, models))
		case <-ctx.Done():
			return os.RemoveAll(scratch)
		}
	}
}

func readRequests(ctx context.Context, in io.Reader, lines chan<- []string) {
	for decoder := json.NewDecoder(in); ctx.Err() == nil; {
		var args []string
		if decoder.Decode(&args) != nil {
			return
		}
		select {
		case lines <- args:
		case <-ctx.Done():
		}
	}
}

// answer runs one request and returns its last event.
func answer(ctx context.Context, args []string, to *client, models *modelCache) event {
	var output, message strings.Builder
	e := &env{stdout: &output, stderr: io.Discard, client: to, models: models}
	parser := kong.Must(new(requests), kong.NoDefaultHelp(), kong.BindTo(ctx, (*context.Context)(nil)))
	command, err := parser.Parse(args)
	if err = fault.Input(err); err == nil {
		err = command.Run(e)
	}
	if errors.Is(err, context.Canceled) {
		err = context.Canceled // with no advice to resume what is about to be removed
	}
	code := exitCode(&message, err)
	return event{Kind: "done", Code: code, Text: cmp.Or(strings.TrimPrefix(message.String(), "splista: "), output.String())}
}
