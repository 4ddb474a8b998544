package bench

import "github.com/eegbench/eegbench/procedures"

// Retakes returns the segments worth recording again: those of incomplete
// points, within the bench's bound. A failed point is never retaken, and
// neither is a channel that gave no reading anywhere, such as a dead pen.
func (p *Plan) Retakes(r *Result, entries []Entry) []Retake {
	h := replay(entries)
	alive := map[int]bool{}
	for i, procedure := range r.Procedures {
		for j, point := range procedure.Points {
			drawn := len(p.suite.Procedures[i].Points[j].Segments) > 0
			alive[point.Channel] = alive[point.Channel] || drawn && len(point.Readings) > 0
		}
	}
	var retakes []Retake
	listed := map[string]bool{}
	for i, procedure := range r.Procedures {
		for j, point := range procedure.Points {
			if point.Verdict != procedures.Incomplete || !alive[point.Channel] {
				continue
			}
			for _, key := range p.suite.Procedures[i].Points[j].Segments {
				if made := len(h.takes[key]); !listed[key] && made > 0 && made <= p.Config.Retakes {
					listed[key] = true
					retakes = append(retakes, Retake{Segment: key, Attempt: made, Reason: point.Reason})
				}
			}
		}
	}
	return retakes
}
