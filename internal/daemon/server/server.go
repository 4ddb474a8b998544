// Package server puts a daemon together from bench files, and serves it.
package server

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/rs/zerolog"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/access"
	"github.com/eegbench/eegbench/internal/daemon/api"
	"github.com/eegbench/eegbench/internal/daemon/endpoint"
	"github.com/eegbench/eegbench/internal/job"
	"github.com/eegbench/eegbench/internal/store"
)

// Options say what to serve.
type Options struct {
	BenchFiles []string
	// Listen, unless empty, replaces daemon.listen.
	Listen string
	// Ready, unless nil, is told the console's URL once requests are taken.
	Ready func(url string)
	// Engine, unless nil, replaces that of package job.
	Engine daemon.Engine
	Log    zerolog.Logger

	// demo, unless nil, adapts the benches, and makes a guest a supervisor.
	demo func(*daemon.Bench)
}

// Serve works until ctx ends, and returns once the benches are safe.
func Serve(ctx context.Context, o Options) error {
	benches, err := load(o.BenchFiles)
	if err != nil {
		return err
	}
	if o.Engine == nil {
		o.Engine = daemon.JobEngine
	}
	common := &benches[0].Settings
	if o.Listen != "" {
		common.Listen = o.Listen
		if err := common.Validate(); err != nil {
			return err
		}
	}
	release, err := store.Claim(common.Data)
	if err != nil {
		return err
	}
	defer release()
	for i, b := range benches {
		release, err := job.Lock(b.Config)
		if err != nil {
			return fmt.Errorf("%s: %w", o.BenchFiles[i], err)
		}
		defer release()
		if o.demo != nil {
			o.demo(&benches[i])
		}
	}
	if err := serve(ctx, o, benches); err != nil {
		// A daemon that cannot start may follow one that died with outputs on.
		for _, b := range benches {
			if unsafe := o.Engine.MakeSafe(ctx, b.Config, nil); unsafe != nil {
				o.Log.Error().Err(unsafe).Str("bench", b.Name).Msg("the bench could not be put in its safe state")
			}
		}
		return err
	}
	return nil
}

func serve(ctx context.Context, o Options, benches []daemon.Bench) error {
	common := benches[0].Settings
	db, err := store.Open(ctx, common.Data)
	if err != nil {
		return err
	}
	defer db.Close()
	gate, err := openGate(ctx, o, db, common.Loopback())
	if err != nil {
		return err
	}
	door, err := listen(common)
	if err != nil {
		return err
	}
	defer door.Close()
	d, err := daemon.New(ctx, daemon.Options{Store: db, Data: common.Data, Benches: benches, Engine: o.Engine, URL: door.public,
		UploadLimit: int64(common.UploadMiB) << 20, RunLimit: int64(common.RunUploadMiB) << 20, Log: o.Log})
	if err != nil {
		return err
	}

	address := endpoint.Endpoint{URL: door.local, Token: gate.LocalToken(), Certificate: door.fingerprint, Benches: map[string]string{}}
	for i, b := range benches {
		address.Benches[endpoint.Key(o.BenchFiles[i])] = b.Name
	}
	for _, b := range benches {
		if err := endpoint.Write(b.Settings.Data, address); err != nil {
			return err
		}
		defer endpoint.Remove(b.Settings.Data)
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	web := &http.Server{
		Handler:           api.New(api.Options{Daemon: d, Store: db, Gate: gate, Hosts: door.hosts, UploadMiB: common.UploadMiB, Stopping: ctx.Done(), Log: o.Log}),
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          log.New(o.Log, "", 0),
	}
	served := make(chan error, 1)
	go func() {
		served <- web.Serve(door)
		stop()
	}()
	o.Log.Info().Str("url", door.public).Str("data", common.Data).Msg("serving")
	tellSystemd("READY=1")
	if o.Ready != nil {
		o.Ready(door.public)
	}

	d.Run(ctx)
	tellSystemd("STOPPING=1")
	patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	if web.Shutdown(patience) != nil {
		web.Close()
	}
	if err := <-served; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	o.Log.Info().Msg("stopped")
	return nil
}

func openGate(ctx context.Context, o Options, db *store.Store, loopback bool) (*access.Gate, error) {
	switch {
	case loopback && o.demo != nil:
		return access.NewGate(db, store.Supervisor), nil
	case loopback:
		return access.NewGate(db, store.Operator), nil
	}
	users, err := db.Users(ctx)
	if err == nil && len(users) == 0 {
		err = fmt.Errorf("daemon.listen is beyond loopback, and there is no user; run 'eegbench users add NAME --role supervisor --config %s'", o.BenchFiles[0])
	}
	return access.NewGate(db, ""), err
}
