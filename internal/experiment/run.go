package experiment

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/learn"
)

// Stopped is the error of work that was cancelled and can be taken up again.
type Stopped struct {
	Dir      string
	HasModel bool // the best so far is in Dir
}

func (s *Stopped) Error() string { return "stopped in " + s.Dir }
func (*Stopped) Unwrap() error   { return context.Canceled }

// Train learns the network that doc describes, compares it with the baselines
// and saves a run folder.
func (r *Runner) Train(ctx context.Context, doc *config.Document, t Target) (*Metrics, error) {
	c, err := doc.Config()
	if err != nil {
		return nil, err
	}
	j, err := r.plan(c, nameOf(doc))
	if err != nil {
		return nil, err
	}
	j.folder = t.choose(j.name, j.stamp)
	err = t.admit(j.folder, j.stamp, doc.Path, inputPaths(c))
	if errors.Is(err, errChanged) {
		err = explainChange(j.folder, c)
	}
	if err != nil {
		return nil, err
	}
	return r.run(ctx, j, t)
}

// job is one run and its folder.
type job struct {
	name   string
	asked  *config.Config // before the data filled in its defaults
	stamp  stamp
	folder folder
	begun  bool // the folder holds nothing of another run
}

func (r *Runner) plan(c *config.Config, name string) (*job, error) {
	fingerprint, err := r.fingerprint(c.YAML(), inputPaths(c))
	if err != nil {
		return nil, err
	}
	signals, err := r.signalsFingerprint(c)
	return &job{name: name, asked: c, stamp: stamp{forRun, fingerprint, signals}}, err
}

// run does what is left of a job whose folder was admitted.
func (r *Runner) run(ctx context.Context, j *job, t Target) (*Metrics, error) {
	j.begun = t.goesOnIn(j.folder, j.stamp)
	if j.begun && j.folder.finished() {
		r.notef("%s is already finished; these are its results.", j.folder)
		return readMetrics(j.folder)
	}
	p, err := r.load(*j.asked, nil)
	if err != nil {
		return nil, err
	}
	checkpoint, err := j.open()
	if err != nil {
		return nil, err
	}
	r.notef("Operator: %s\nSignals:  %s\nNoise:    %s", describeOperator(p.config.Operator, p.op), describeSignals(&p.config), p.describeNoise())
	if p.examples != nil {
		r.notef("Sets:     %d training, %d validation and %d test signals", rows(p.examples), rows(p.validation.X), rows(p.test.X))
	}
	if checkpoint != nil {
		r.notef("Resuming from %s.", j.folder.path(checkpointFile))
	}
	result, err := r.learn(ctx, p, checkpoint, j.saveCheckpoint)
	if result != nil {
		if err := j.saveTraining(result); err != nil {
			return nil, err
		}
	}
	var metrics *Metrics
	if err == nil {
		metrics, err = r.finish(ctx, j, p, result)
	}
	return metrics, j.explain(err)
}

// open makes the folder and returns the checkpoint to go on from, if any.
// Results that are to be replaced stay until there are new ones.
func (j *job) open() ([]byte, error) {
	if err := j.folder.create(); err != nil {
		return nil, err
	}
	if j.begun {
		checkpoint, err := os.ReadFile(j.folder.path(checkpointFile))
		if errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
		return checkpoint, fault.Input(err)
	}
	if j.folder.hasResults() {
		return nil, nil
	}
	return nil, j.begin()
}

func (j *job) begin() error {
	if j.begun {
		return nil
	}
	if err := j.folder.clear(); err != nil {
		return err
	}
	j.begun = true
	return j.folder.writeConfig(j.stamp, j.asked.YAML())
}

func (j *job) saveCheckpoint(state []byte) error {
	if err := j.begin(); err != nil {
		return err
	}
	return safefile.WriteBytes(j.folder.path(checkpointFile), state)
}

// saveTraining keeps what training gave, whether or not it ran to its end.
func (j *job) saveTraining(result *learn.Result) error {
	if result.Checkpoint != nil {
		if err := j.saveCheckpoint(result.Checkpoint); err != nil {
			return err
		}
	}
	if result.Model == nil {
		return nil
	}
	if err := j.begin(); err != nil {
		return err
	}
	if err := result.Model.Save(j.folder.path(modelFile)); err != nil {
		return err
	}
	return writeHistory(j.folder, result.History)
}

// finish compares the trained model and completes the folder.
func (r *Runner) finish(ctx context.Context, j *job, p *problem, result *learn.Result) (*Metrics, error) {
	fillIn(&p.config, result.Settings)
	metrics, results, err := r.assess(ctx, j.name, p, result.Model, summarize(result))
	if err != nil {
		return nil, err
	}
	results.Learning = learningCurve(result.History)
	if err := publish(j.folder, metrics, results); err != nil {
		return nil, err
	}
	// Until now the config stayed as it was asked for, which resuming needs.
	if err := j.folder.writeConfig(j.stamp, p.config.YAML()); err != nil {
		return nil, err
	}
	return metrics, j.folder.remove(checkpointFile)
}

func publish(f folder, metrics *Metrics, results report.Results) error {
	if err := report.Write(string(f), results); err != nil {
		return err
	}
	err := writeJSON(f, metrics)
	metrics.Folder = string(f)
	return err
}

// explain adds to an error what the user can do about the folder.
func (j *job) explain(err error) error {
	switch {
	case err == nil || !j.begun:
	case errors.Is(err, context.Canceled):
		return &Stopped{string(j.folder), j.folder.has(modelFile)}
	case !j.folder.hasResults():
		// Settings that the trainer refuses leave nothing behind. Only an empty folder can be removed.
		_ = j.folder.remove(configFile, "")
	}
	return err
}
