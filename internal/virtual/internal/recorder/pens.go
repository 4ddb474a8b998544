package recorder

import (
	"math"

	"github.com/eegbench/eegbench/internal/virtual/paper"
)

// Travel is how far a pen can move from its zero, in mm.
const Travel = 13.2

// Chart is the paper under the pens. A *paper.Roll is one.
type Chart interface {
	Feed(length float64)
	Move(pen int, ahead, y, speed float64)
	Tear()
}

// NewSheet returns the blank paper of a recorder, with its pens.
func NewSheet(m Model, t Truth) paper.Sheet {
	marker := paper.MarkerBottom
	if m.Digital {
		marker = paper.NoMarker
	}
	sheet := paper.NewSheetPitch(m.Page, len(t.Channels), marker, m.Pitch)
	for i, c := range t.Channels {
		sheet.Pens[i].Width = c.LineWidth
	}
	return sheet
}

// NewPenRecorder switches on a recorder that draws on a chart, with the marker
// pen after those of the channels.
func NewPenRecorder(m Model, t Truth, seed uint64, chart Chart) *Recorder {
	r := newRecorder(m, t, seed)
	return r.switchOn(&pens{Recorder: r, chart: chart, tips: make([]tip, len(t.Channels)), clean: true})
}

type pens struct {
	*Recorder
	chart Chart
	tips  []tip
	// clean is set until the paper first moves after a tear.
	clean  bool
	ticked bool
}

// tip is a pen's last two positions, and its reach while the paper stands.
type tip struct{ before, y, low, high float64 }

func (p *pens) changed(c Control) {
	if c == Paper && p.panel[Paper] != 0 {
		p.strike()
		p.clean = false
		p.chart.Move(len(p.tips), 0, p.markerLevel(), 0)
	} else if c == Paper {
		for i := range p.tips {
			t := &p.tips[i]
			t.low, t.high = t.y, t.y
		}
	}
}

// strike draws the strokes that the pens made on the spot.
func (p *pens) strike() {
	const speed = 400 // mm/s
	for i, t := range p.tips {
		if !p.clean {
			p.chart.Move(i, 0, t.low, speed)
			p.chart.Move(i, 0, t.high, speed)
		}
		p.chart.Move(i, 0, t.y, 0)
	}
}

func (p *pens) record(signals [][]float64) {
	running, n := p.panel[Paper] != 0, len(signals[0])
	speed := p.panel[Speed] * factor(p.truth.Speed)
	for i, a := range p.amps {
		t, scale, zero := p.tips[i], -1/a.sensitivity, a.Drift*p.drifted/600
		for k, u := range signals[i] {
			next := slip(t.y, zero+u*scale, a.Friction)
			if next > Travel {
				next = Travel
			} else if next < -Travel {
				next = -Travel
			}
			switch {
			case running:
				p.chart.Move(i, float64(k)*Step*speed, t.y, speed+paper.Rise(t.before, t.y, next)/Step)
			case next < t.low:
				t.low = next
			case next > t.high:
				t.high = next
			}
			t.before, t.y = t.y, next
		}
		p.tips[i] = t
	}
	if running {
		p.mark(n, speed)
		p.chart.Feed(float64(n) * Step * speed)
	}
}

// mark draws the time marker: an upward tick at the start of each interval.
func (p *pens) mark(steps int, speed float64) {
	const share, stroke = 0.2, 500
	pen, interval := len(p.tips), MarkerInterval*factor(p.truth.Marker)
	for k := range steps {
		_, phase := math.Modf(float64(p.steps+int64(k)) * Step / interval)
		if tick := phase < share; tick != p.ticked {
			x := float64(k) * Step * speed
			p.chart.Move(pen, x, p.markerLevel(), speed)
			p.chart.Move(pen, x, markerHeight/2, stroke)
			p.ticked = tick
			p.chart.Move(pen, x, p.markerLevel(), speed)
		}
	}
	p.chart.Move(pen, float64(steps)*Step*speed, p.markerLevel(), speed)
}

const markerHeight = 2.0

func (p *pens) markerLevel() float64 {
	if p.ticked {
		return markerHeight
	}
	return 0
}

func (p *pens) deliver() {
	if p.panel[Paper] == 0 {
		p.strike()
	}
	p.chart.Tear()
	p.clean = p.panel[Paper] == 0
}
