package daemon

import (
	"context"
	"errors"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/eegbench/eegbench/bench"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/report"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// Grid is a result arranged by clause and channel.
type Grid struct {
	Title    string    `json:"title"`
	Channels int       `json:"channels"`
	Leads    []string  `json:"leads,omitempty"`
	Problems []string  `json:"problems,omitempty"`
	Rows     []GridRow `json:"rows"`
}

// GridRow is one clause.
type GridRow struct {
	Clause  string             `json:"clause"`
	Title   string             `json:"title"`
	Verdict procedures.Verdict `json:"verdict"`
	Reason  string             `json:"reason,omitempty"`
	Cells   []GridCell         `json:"cells"`
}

// GridCell is one clause on one channel. Channel 0 is the whole device.
type GridCell struct {
	Channel int                `json:"channel"`
	Verdict procedures.Verdict `json:"verdict"`
	Worst   int                `json:"worst" doc:"Which of the points says most about the verdict"`
	Points  []GridPoint        `json:"points"`
}

// GridPoint is a point, with its figures worded as in the report.
type GridPoint struct {
	bench.PointResult
	Index int    `json:"index" doc:"Its place among the clause's points"`
	Value string `json:"value"`
	Limit string `json:"limit"`
}

// finished returns a run that has a stored verdict.
func (d *Daemon) finished(ctx context.Context, id string) (Run, error) {
	r, err := d.Get(ctx, id)
	if err == nil && r.State != store.Finished {
		err = refuse(ErrConflict, "run %s is %s, and has no result", id, r.State)
	}
	return r, err
}

func (d *Daemon) result(ctx context.Context, id string) (*bench.Result, error) {
	r, err := d.finished(ctx, id)
	if err != nil {
		return nil, err
	}
	result, err := job.ReadResult(d.dir(id))
	if err == nil && result.Verdict != r.Verdict {
		err = refuse(ErrConflict, "the folder of run %s says %q, but the run ended as %q; it was changed outside the daemon", id, result.Verdict, r.Verdict)
	}
	return result, err
}

// Open opens one of the files at the top of a finished run's folder.
func (d *Daemon) Open(ctx context.Context, id, name string) (*os.File, error) {
	if _, err := d.finished(ctx, id); err != nil {
		return nil, err
	}
	f, err := os.OpenInRoot(d.dir(id), filepath.Base(name))
	if errors.Is(err, fs.ErrNotExist) {
		err = refuse(store.ErrNotFound, "run %s has no %s", id, name)
	}
	return f, err
}

// Grid returns a finished run's.
func (d *Daemon) Grid(ctx context.Context, id string) (Grid, error) {
	result, err := d.result(ctx, id)
	if err != nil {
		return Grid{}, err
	}
	g := Grid{Title: result.Title, Channels: result.Channels, Leads: result.Leads, Problems: result.Problems, Rows: []GridRow{}}
	for _, p := range result.Procedures {
		row := GridRow{Clause: p.Clause, Title: p.Title, Verdict: p.Verdict, Reason: p.Reason, Cells: []GridCell{}}
		for channel := range result.Channels + 1 {
			if cell, ok := gridCell(p.Points, channel); ok {
				row.Cells = append(row.Cells, cell)
			}
		}
		g.Rows = append(g.Rows, row)
	}
	return g, nil
}

func gridCell(all []bench.PointResult, channel int) (GridCell, bool) {
	cell := GridCell{Channel: channel}
	var points []bench.PointResult
	for i, p := range all {
		if p.Channel == channel {
			points = append(points, p)
			cell.Points = append(cell.Points, GridPoint{PointResult: p, Index: i, Value: report.Value(p), Limit: report.Limit(p)})
		}
	}
	worst, _, ok := report.Worst(points)
	cell.Verdict = worst.Verdict
	cell.Worst = slices.IndexFunc(points, func(p bench.PointResult) bool { return p.Label == worst.Label })
	return cell, ok
}

// Picture returns the piece of record behind a point, with the measurement
// drawn on it.
func (d *Daemon) Picture(ctx context.Context, id, clause string, index int) (image.Image, error) {
	d.drawing.Lock()
	defer d.drawing.Unlock()
	result, err := d.result(ctx, id)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(result.Procedures, func(p bench.ProcedureResult) bool { return p.Clause == clause })
	if i < 0 || index < 0 || index >= len(result.Procedures[i].Points) || result.Procedures[i].Points[index].Place == nil {
		return nil, refuse(store.ErrNotFound, "that point was not read from a record")
	}
	j, err := job.Open(d.dir(id))
	if err != nil {
		return nil, err
	}
	return j.Pictures().Picture(result.Procedures[i].Points[index])
}
