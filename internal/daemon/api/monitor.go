package api

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/eegbench/eegbench/internal/daemon"
	"github.com/eegbench/eegbench/internal/store"
	"github.com/eegbench/eegbench/procedures"
)

// health needs no sign-in, and so names nothing.
type health struct {
	Storage bool `json:"storage" doc:"The database and the runs' folders take writes"`
	Benches bool `json:"benches" doc:"No bench has failed to reach its safe state"`
}

type healthOutput struct {
	Status int
	Body   health
}

func checkHealth(status daemon.Status) health {
	h := health{Storage: status.StoreError == nil, Benches: true}
	for _, b := range status.Benches {
		h.Benches = h.Benches && b.Fault == ""
		for _, r := range b.Runs {
			h.Storage = h.Storage && r.Cause != store.CauseDisk
		}
	}
	return h
}

func (s *server) monitorRoutes() {
	op := operation(anyone, "GET", "", "get-health", "Answer 200 if all is well, and 503 if not")
	op.Path = "/healthz"
	huma.Register(s.api, op, func(context.Context, *struct{}) (*healthOutput, error) {
		out := &healthOutput{http.StatusOK, checkHealth(s.Daemon.Status())}
		if !out.Body.Storage || !out.Body.Benches {
			out.Status = http.StatusServiceUnavailable
		}
		return out, nil
	})

	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{s.Daemon}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	metrics := promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
	op = operation(store.Operator, "GET", "", "get-metrics", "Give metrics in the text format of Prometheus")
	op.Path = "/metrics"
	huma.Register(s.api, op, func(context.Context, *struct{}) (*huma.StreamResponse, error) {
		return &huma.StreamResponse{Body: func(c huma.Context) {
			r, w := humago.Unwrap(c)
			metrics.ServeHTTP(w, r)
		}}, nil
	})
}

// collector reads the daemon's status at each scrape.
type collector struct{ daemon *daemon.Daemon }

func (c collector) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(c, out) }

func (c collector) Collect(out chan<- prometheus.Metric) {
	emit := func(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("eegbench_"+name, help, nil, labels), kind, value)
	}
	truth := map[bool]float64{true: 1}
	status := c.daemon.Status()
	emit(prometheus.GaugeValue, "storage_ok", "Whether the disk takes writes.", truth[checkHealth(status).Storage], nil)
	emit(prometheus.GaugeValue, "announcements_unsent", "Announcements that await delivery.", float64(status.Unsent), nil)
	for _, b := range status.Benches {
		states, waiting, left := map[store.State]float64{}, 0.0, 0.0
		for _, r := range b.Runs {
			states[r.State]++
			waiting += truth[r.Prompt != nil || r.Stalled()]
			if r.Progress != nil {
				left += r.Progress.Left.Seconds()
			}
		}
		bench := prometheus.Labels{"bench": b.Name}
		emit(prometheus.GaugeValue, "bench_fault", "Whether the bench failed to reach its safe state.", truth[b.Fault != ""], bench)
		emit(prometheus.GaugeValue, "runs_needing_person", "Runs with an open prompt, or stopped until someone acts.", waiting, bench)
		emit(prometheus.GaugeValue, "recording_left_seconds", "Recording time that remains in the current run.", left, bench)
		for _, state := range []store.State{store.Queued, store.Running, store.Paused, store.AwaitingScans, store.Evaluating} {
			emit(prometheus.GaugeValue, "runs", "Open runs.", states[state], prometheus.Labels{"bench": b.Name, "state": string(state)})
		}
		for _, verdict := range []procedures.Verdict{procedures.Pass, procedures.Fail, procedures.Incomplete} {
			emit(prometheus.CounterValue, "verdicts_total", "Verdicts given since the daemon started.",
				float64(status.Verdicts[daemon.Tally{Bench: b.Name, Verdict: verdict}]), prometheus.Labels{"bench": b.Name, "verdict": string(verdict)})
		}
	}
}
