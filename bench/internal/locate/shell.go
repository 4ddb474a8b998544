package locate

import (
	"context"
	"errors"

	"github.com/eegbench/eegbench/bench/internal/code"
	"github.com/eegbench/eegbench/scanner"
	"github.com/eegbench/eegbench/trace"
)

// Reel holds the pages and recordings of one run.
type Reel struct{}

// NewReel returns an empty reel. The options' Rotate is ignored.
func NewReel(run code.Tag, o scanner.Options) (*Reel, error) { return &Reel{}, nil }

// AddPages starts to digitize a file of pages, which messages call name.
func (r *Reel) AddPages(path, name string) {}

// AddRecording adds a stretch of the recorder's file name.
func (r *Reel) AddRecording(rec trace.Recording, name string) {}

// Locate waits for the pages, and finds the takes.
func (r *Reel) Locate(ctx context.Context, takes []Take) (*Index, error) { return &Index{}, nil }

// Close deletes the reel's temporary files.
func (r *Reel) Close() error { return nil }

// Index tells where the takes are.
type Index struct {
	// Problems names lost, foreign and unreadable pages.
	Problems []string
}

// Paper returns a take's body from the pages, or the reason why it cannot.
func (x *Index) Paper(take int) (*Body, error) { return nil, errors.New("not found") }

// File returns a take's body from the recordings, or the reason why it cannot.
func (x *Index) File(take int) (*Body, error) { return nil, errors.New("not found") }
