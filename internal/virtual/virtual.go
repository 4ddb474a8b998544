// Package virtual is a bench without hardware: emulated instruments on loopback
// and pseudo-terminals, the fixture, a recorder, a scanner and an operator.
//
// It shares nothing with the code that it serves. Commands go in, and page
// images or recorder files come out. See docs/simulator.md.
package virtual

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/internal/virtual/internal/recorder"
	"github.com/eegbench/eegbench/internal/virtual/paper"
)

// Bench is a running virtual bench.
type Bench struct {
	// BenchFile and DeviceFile describe it to a run.
	BenchFile, DeviceFile string
	// Scans is the folder in which pages and recorder files appear.
	Scans string
	// Truth is what a perfect verification would find. It is for tests only.
	Truth Truth

	options Options
	model   recorder.Model
	world   *world
	spool   *spool
	store   *store
	control *control
	links   links
	servers []*emulate.Server
	// closers are closed in reverse order.
	closers []io.Closer
	close   func() error
	unwatch func() bool
}

// Start brings up a bench and writes its files, bench.yaml last. The bench runs
// until it is closed or ctx is done.
func Start(ctx context.Context, o Options) (*Bench, error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(o.Dir)
	if err != nil {
		return nil, err
	}
	b := &Bench{
		BenchFile: filepath.Join(dir, "bench.yaml"), DeviceFile: filepath.Join(dir, "device.yaml"), Scans: filepath.Join(dir, "scans"),
		options: o, model: recorder.NewModel(o.Digital),
	}
	b.close = sync.OnceValue(func() (err error) {
		for _, c := range slices.Backward(b.closers) {
			err = errors.Join(err, c.Close())
		}
		return err
	})
	if err := b.start(ctx); err != nil {
		return nil, errors.Join(err, b.close())
	}
	b.unwatch = context.AfterFunc(ctx, func() { _ = b.close() })
	return b, nil
}

func (b *Bench) start(ctx context.Context) (err error) {
	o := &b.options
	if b.Truth, err = recorder.NewTruth(b.model, o.Channels, o.Seed, o.Faults); err != nil {
		return err
	}
	harness, err := newHarness(o.Channels, o.Miswiring)
	if err != nil {
		return err
	}
	epoch := time.Now().UTC().Truncate(time.Second)
	b.spool = newSpool(b.Scans, epoch, *o.Look, o.Seed)
	b.closers = append(b.closers, b.spool)
	b.world = newWorld(epoch, b.newRecorder(epoch), b.Truth, o)
	if err := b.serveInstruments(harness); err != nil {
		return err
	}
	if b.control, err = listen(ctx, b); err != nil {
		return err
	}
	b.closers = append(b.closers, b.control)
	return b.writeFiles(harness)
}

func (b *Bench) newRecorder(epoch time.Time) *recorder.Recorder {
	o := &b.options
	sheet := recorder.NewSheet(b.model, b.Truth)
	for i := range o.Channels {
		sheet.Pens[i].Arm, sheet.Pens[i].Dead = o.Arm, slices.Contains(o.DeadPens, i+1)
	}
	roll := paper.NewRoll(sheet, b.spool.addSheet)
	if !o.Digital {
		return recorder.NewPenRecorder(b.model, b.Truth, o.Seed, roll)
	}
	b.store = &store{spool: b.spool, epoch: epoch, longest: int(o.FileLength / time.Second)}
	b.closers = append(b.closers, closer(func() error {
		b.world.do(b.store.discard)
		return nil
	}))
	return recorder.NewDigitalRecorder(b.model, b.Truth, o.Seed, roll, b.store)
}

// Close stops the bench. Its files and the pages that are finished stay.
func (b *Bench) Close() error {
	b.unwatch()
	return b.close()
}

// DropLinks cuts the connections to every instrument, as a loose cable would.
// On a pseudo-terminal the next reply is lost instead.
func (b *Bench) DropLinks() {
	for _, s := range b.servers {
		s.Drop()
	}
}

// Safe reports whether the generators are off, no offset is in circuit, every
// input is grounded and the paper is stopped.
func (b *Bench) Safe() bool { return b.world.safe() }

type closer func() error

func (c closer) Close() error { return c() }
