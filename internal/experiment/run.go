package experiment

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/problem"
	"github.com/splista/splista/internal/rundir"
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
// and saves a run folder. If only the report cannot be saved, it returns the
// comparison with the error, as do Score and Sweep.
func (r *Runner) Train(ctx context.Context, doc *config.Document, to rundir.Destination) (*rundir.Metrics, error) {
	r.noteBlank(doc)
	c, err := doc.Config()
	if err != nil {
		return nil, err
	}
	j, err := r.plan(c, rundir.NameOf(doc))
	if err != nil {
		return nil, err
	}
	if to.Policy == rundir.Resume {
		// A run that the first release began is known by the choices it would have made.
		if plain, err := r.plan(c.Plain(), j.name); err == nil && to.Choose(plain.name, plain.stamp).Stamp() == plain.stamp &&
			to.Choose(j.name, j.stamp).Stamp() != j.stamp {
			j = plain
		}
	}
	lock, err := to.Claim(j.name, j.stamp)
	if err != nil {
		return nil, err
	}
	defer lock.Unlock()
	j.folder = lock.Folder
	err = to.Admit(j.folder, j.stamp, doc.Path, rundir.InputPaths(c))
	if errors.Is(err, rundir.ErrChanged) {
		err = rundir.ExplainChange(j.folder, c)
	}
	if err != nil {
		return nil, err
	}
	return r.run(ctx, j, to)
}

// noteBlank speaks up for a file that was most likely saved without its content.
func (r *Runner) noteBlank(doc *config.Document) {
	if doc.Blank {
		r.notef(`%s sets nothing, so this runs the defaults. "splista init" prints a config to start from.`, doc.Path)
	}
}

// job is one run and its folder.
type job struct {
	name   string
	asked  *config.Config // before the data filled in its defaults
	stamp  rundir.Stamp
	folder rundir.Folder
	begun  bool // the folder holds nothing of another run
}

func (r *Runner) plan(c *config.Config, name string) (*job, error) {
	fingerprint, err := r.digests.Fingerprint(c.YAML(), rundir.InputPaths(c))
	if err != nil {
		return nil, err
	}
	signals, err := r.digests.SignalsFingerprint(c)
	return &job{name: name, asked: c, stamp: rundir.Stamp{Purpose: rundir.ForRun, Fingerprint: fingerprint, Signals: signals}}, err
}

// run does what is left of a job whose folder was locked and admitted.
func (r *Runner) run(ctx context.Context, j *job, to rundir.Destination) (*rundir.Metrics, error) {
	j.begun = to.GoesOnIn(j.folder, j.stamp)
	if j.begun && j.folder.Finished() {
		r.notef("%s is already finished; these are its results.", j.folder)
		return j.folder.Metrics()
	}
	p, err := problem.Load(ctx, *j.asked, nil, r.Note)
	if err != nil {
		return nil, err
	}
	checkpoint, err := j.open()
	if err != nil {
		return nil, err
	}
	r.Note(p.Describe())
	if checkpoint != nil {
		r.notef("Resuming from %s.", j.folder.Path(rundir.CheckpointFile))
	}
	result, err := r.learn(ctx, p, checkpoint, j.saveCheckpoint)
	if result != nil {
		if err := j.saveTraining(result); err != nil {
			return nil, err
		}
	}
	var metrics *rundir.Metrics
	if err == nil {
		metrics, err = r.finish(ctx, j, p, result)
	}
	return metrics, j.explain(err)
}

// open returns the checkpoint to go on from, if any.
// Results that are to be replaced stay until there are new ones.
func (j *job) open() ([]byte, error) {
	if err := j.folder.CheckWritable(); err != nil {
		return nil, err
	}
	if j.begun {
		checkpoint, err := os.ReadFile(j.folder.Path(rundir.CheckpointFile))
		if errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
		return checkpoint, fault.Input(err)
	}
	if j.folder.HasResults() {
		return nil, nil
	}
	return nil, j.begin()
}

func (j *job) begin() error {
	if j.begun {
		return nil
	}
	if err := j.folder.Clear(); err != nil {
		return err
	}
	j.begun = true
	return j.folder.WriteConfig(j.stamp, j.asked.YAML())
}

func (j *job) saveCheckpoint(state []byte) error {
	if err := j.begin(); err != nil {
		return err
	}
	return safefile.WriteBytes(j.folder.Path(rundir.CheckpointFile), state)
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
	if err := result.Model.Save(j.folder.Path(rundir.ModelFile)); err != nil {
		return err
	}
	return j.folder.WriteHistory(result.History)
}

// finish compares the trained model and completes the folder.
func (r *Runner) finish(ctx context.Context, j *job, p *problem.Problem, result *learn.Result) (*rundir.Metrics, error) {
	fillIn(&p.Config, result)
	metrics, results, err := r.assess(ctx, j.name, p, result.Model, summarize(result))
	if err != nil {
		return nil, err
	}
	results.Learning = learningCurve(result.History)
	if err := j.folder.Publish(metrics, results); err != nil {
		return metrics, fmt.Errorf("%w\nThe model is in %s. To finish its report, mend that and run splista train --resume --out %[2]s", err, j.folder)
	}
	// Until now the config stayed as it was asked for, which resuming needs.
	if err := j.folder.WriteConfig(j.stamp, p.Config.YAML()); err != nil {
		return metrics, err
	}
	return metrics, j.folder.Remove(rundir.CheckpointFile)
}

// explain adds to an error what the user can do about the folder.
func (j *job) explain(err error) error {
	switch {
	case err == nil || !j.begun:
	case errors.Is(err, context.Canceled):
		return &Stopped{string(j.folder), j.folder.Has(rundir.ModelFile)}
	case !j.folder.HasResults():
		// Settings that the trainer refuses leave nothing behind.
		_ = j.folder.Remove(rundir.ConfigFile)
	}
	return err
}
