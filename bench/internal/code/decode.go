package code

import "math"

// Label is what a code says.
type Label struct {
	Run  Tag
	Take int
}

// Decode reads whole, clean codes of any run, with no list of takes to go by.
// It serves to name another run's pages and to tell which way up a page is.
// Its check is far weaker than that of Find, so nothing is measured on its word.
func Decode(heard []Heard) []Label {
	var labels []Label
	for i := 0; i+Length <= len(heard); i++ {
		if label, ok := decodeRow(heard[i : i+Length]); ok {
			labels = append(labels, label)
		}
	}
	return labels
}

func decodeRow(row []Heard) (Label, bool) {
	var w word
	pilot := float64(row[0].Period)
	for t, h := range row {
		level := (pilot/float64(h.Period) - lowestTone) / levelStep
		if !(level > -0.5 && level < levels-0.5 && math.Abs(level-math.Round(level)) < 0.4) {
			return Label{}, false
		}
		if t > 0 && float64(h.From-row[t-1].To) > 2*pilotCycles*pilot {
			return Label{}, false
		}
		w[t] = int(math.Round(level))
		pilot += (float64(h.Period)*(lowestTone+levelStep*float64(w[t])) - pilot) / float64(t+1)
	}
	run, take, ok := parse(w)
	return Label{Run: run, Take: take}, ok
}
