package cli

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	redrawEvery = 100 * time.Millisecond
	// A log gets a line for each quarter of a task, and none for a task that
	// is over in a moment. It is not left without one for long.
	logParts   = 4
	logEvery   = 2 * time.Second
	logSilence = 30 * time.Second
)

// task is one stretch of work on show: a bar in a terminal, else plain lines.
type task struct {
	label     string
	total     int
	done      int
	bar       *progressbar.ProgressBar
	shown     time.Time
	shownPart int
}

// progress shows that done of total units of the work named label are over.
// A total of 0 means not known; detail, which may be empty, is the latest
// figure. A new label or total starts a new bar. Call it as often as you like.
func (e *env) progress(label string, done, total int, detail string) {
	if e.quiet {
		return
	}
	if e.client != nil {
		e.client.send(event{Kind: "progress", Text: label, Done: done, Total: total, Detail: detail})
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if t := e.task; t == nil || t.label != label || t.total != total || done < t.done {
		t.erase()
		e.task = &task{label: label, total: total, shown: time.Now()}
	}
	e.task.done = done
	if e.terminal {
		e.task.draw(e.stderr, detail)
	} else {
		e.task.log(e.stderr, detail)
	}
}

// clearProgress takes the bar off the screen. Printing a result does so too.
func (e *env) clearProgress() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.task.erase()
	e.task = nil
}

func (t *task) erase() {
	if t != nil && t.bar != nil {
		_ = t.bar.Clear() // a bar that cannot be drawn must not stop the work
	}
}

func (t *task) draw(w io.Writer, detail string) {
	if t.bar == nil {
		t.bar = newBar(w, t.total)
	} else if time.Since(t.shown) < redrawEvery {
		return
	}
	t.shown = time.Now()
	t.bar.Describe(strings.TrimSpace(t.label + " " + detail))
	_ = t.bar.Set(t.done)
}

func newBar(w io.Writer, total int) *progressbar.ProgressBar {
	if total <= 0 {
		total = -1 // a spinner
	}
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetWidth(20),
		progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(total > 0),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionClearOnFinish(),
	)
}

func (t *task) log(w io.Writer, detail string) {
	count := fmt.Sprint(t.done)
	due := time.Since(t.shown) >= logSilence
	part := 0
	if t.total > 0 {
		count = fmt.Sprintf("%d/%d", t.done, t.total)
		part = t.done * logParts / t.total
		due = due || part > t.shownPart && time.Since(t.shown) >= logEvery
	}
	if due {
		t.shown, t.shownPart = time.Now(), part
		fmt.Fprintln(w, strings.TrimSpace(fmt.Sprintf("%s: %s %s", t.label, count, detail)))
	}
}
