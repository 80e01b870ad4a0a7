package compare

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/splista/splista/internal/report"
)

// Score is how one method did on the test signals.
type Score struct {
	Name       string  `json:"name"`  // as a config writes it, or "learned"
	Label      string  `json:"label"` // as the table shows it
	SNR        Figure  `json:"snr_db"`
	StdErr     Figure  `json:"snr_stderr_db"`
	NMSE       Figure  `json:"nmse_db"`
	PSNR       Figure  `json:"psnr_db"` // of images
	SSIM       Figure  `json:"ssim"`
	Gain       Figure  `json:"gain_db"`        // over LASSO
	GainStdErr Figure  `json:"gain_stderr_db"` // from the differences, signal by signal
	Lead       Figure  `json:"lead_db"`        // over the method that is the Rival
	LeadStdErr Figure  `json:"lead_stderr_db"`
	Rival      bool    `json:"rival"`
	Iterations float64 `json:"iterations"`
	Seconds    float64 `json:"seconds_per_signal"`
	Lambda     Figure  `json:"lambda"`
	Solver     string  `json:"solver,omitempty"`
	Diverged   bool    `json:"diverged"`
	// Estimate is nil unless the network learned from measurements alone.
	Estimate *Estimate `json:"estimate,omitempty"`
}

// Estimate is how one method did, as far as measurements alone can tell.
type Estimate struct {
	Error Figure `json:"prediction_error"` // the RMS, for a new measurement
	SNR   Figure `json:"snr_db"`           // of Hx̂
}

// UnmarshalJSON leaves missing the figures that an earlier release did not write.
func (s *Score) UnmarshalJSON(text []byte) error {
	type fields Score // without this method
	*s = Score{PSNR: Missing, SSIM: Missing, Lead: Missing, LeadStdErr: Missing}
	return json.Unmarshal(text, (*fields)(s))
}

// Figure is a number that may be missing: NaN here, null in JSON and an empty
// cell in CSV.
type Figure float64

// Missing is the figure that was not measured.
var Missing = Figure(math.NaN())

func (f Figure) known() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

func (f *Figure) UnmarshalJSON(text []byte) error {
	*f = Missing // which null leaves as it is
	return json.Unmarshal(text, (*float64)(f))
}

const learnedName = "learned"

func (s Score) method() report.Method {
	if s.Name == learnedName {
		return report.Method{Name: s.Label, Role: report.Learned}
	}
	return report.Method{Name: s.Label, Role: baselineNamed(s.Name).role}
}

// Rows returns scores as the rows of a table.
func Rows(scores []Score) []report.Row {
	rows := make([]report.Row, len(scores))
	for i, s := range scores {
		rows[i] = report.Row{
			Method: s.method(), SNR: float64(s.SNR), StdErr: float64(s.StdErr), NMSE: float64(s.NMSE),
			Iterations: s.Iterations, Time: time.Duration(s.Seconds * float64(time.Second)), Diverged: s.Diverged,
			Reference: s.Rival,
		}
		if e := s.Estimate; e != nil {
			rows[i].Estimated = &report.Estimated{Error: float64(e.Error), SNR: float64(e.SNR)}
		}
		if s.PSNR.known() {
			rows[i].Picture = &report.PictureScore{PSNR: float64(s.PSNR), SSIM: float64(s.SSIM)}
		}
		if s.Lambda.known() {
			rows[i].Tuning = fmt.Sprintf("λ = %.2g", s.Lambda)
		}
		if s.Solver != "" {
			rows[i].Tuning += ", solved by " + strings.ToUpper(s.Solver)
		}
	}
	return rows
}
