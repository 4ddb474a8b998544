package server

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/internal/config"
	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/daemon/endpoint"
	"github.com/eegbench/eegbench/internal/daemon/settings"
	"github.com/eegbench/eegbench/internal/store"
)

// Settings returns the daemon section of a bench file, with its defaults.
func Settings(benchFile string) (settings.Settings, error) {
	s, err := config.LoadDaemon(benchFile)
	if err != nil {
		return s, err
	}
	return s.Resolve(benchFile)
}

// OpenStore opens the database of a bench file's daemon, running or not.
func OpenStore(ctx context.Context, benchFile string) (*store.Store, error) {
	s, err := Settings(benchFile)
	if err != nil {
		return nil, err
	}
	if _, err := endpoint.Read(s.Data); err == nil && !hasStore(s.Data) {
		return nil, fmt.Errorf("the daemon of %s keeps its database with its first bench file; give that one", benchFile)
	}
	return store.Open(ctx, s.Data)
}

func hasStore(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, store.FileName))
	return err == nil
}

// load reads the bench files. What concerns the whole daemon comes from the
// first.
func load(files []string) ([]daemon.Bench, error) {
	var benches []daemon.Bench
	for i, file := range files {
		if slices.ContainsFunc(files[:i], func(other string) bool { return endpoint.Key(other) == endpoint.Key(file) }) {
			return nil, fmt.Errorf("%s is given twice", file)
		}
		b, err := loadOne(file)
		if err != nil {
			return nil, err
		}
		for base, n := b.Name, 2; slices.ContainsFunc(benches, func(other daemon.Bench) bool { return other.Name == b.Name }); n++ {
			// Runs find their bench by name, so that of a real one must not depend
			// on the order of the files.
			if b.Config.Simulator == "" {
				return nil, fmt.Errorf("%s: name: another bench is called %q too; give each its own", file, b.Name)
			}
			b.Name = fmt.Sprintf("%s-%d", base, n)
		}
		if i > 0 {
			if err := agree(benches[0].Settings, b.Settings); err != nil {
				return nil, fmt.Errorf("%s: %w", file, err)
			}
		}
		benches = append(benches, b)
	}
	return benches, nil
}

func loadOne(file string) (b daemon.Bench, err error) {
	if b.Config, err = config.LoadBench(file); err != nil {
		return b, err
	}
	if b.Settings, err = Settings(file); err != nil {
		return b, err
	}
	b.Name = cmp.Or(b.Config.Name, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	b.File, err = os.ReadFile(file)
	// Evidence goes to customers, and a webhook's URL is often its password.
	if hook := b.Settings.Notify.Webhook; hook != "" {
		b.File = bytes.ReplaceAll(b.File, []byte(hook), []byte("https://withheld.invalid/"))
	}
	return b, err
}

// agree refuses a later bench file whose wishes would be passed over.
func agree(first, later settings.Settings) error {
	if hasStore(later.Data) && later.Data != first.Data {
		return fmt.Errorf("its runs and certificates are in %s, but the daemon would use %s; name this file first, or give every bench the same daemon.data", later.Data, first.Data)
	}
	for key, differs := range map[string]bool{
		"listen": later.Listen != "" && later.Listen != first.Listen,
		"tls":    later.TLS != settings.TLS{} && later.TLS != first.TLS,
		"hosts":  len(later.Hosts) > 0 && !slices.Equal(later.Hosts, first.Hosts),
	} {
		if differs {
			return fmt.Errorf("daemon.%s differs from that of the first bench file, which the daemon follows; make them agree", key)
		}
	}
	return nil
}
