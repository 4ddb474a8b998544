package systemtest

import (
	"runtime"
	"testing"
	"time"

	"github.com/eegbench/eegbench/internal/virtual"
	"github.com/eegbench/eegbench/procedures"
)

// BenchmarkSoak queues 50 one-page runs in batches of ten, and measures the idle
// process after each batch. The simulator is in the same process.
func BenchmarkSoak(b *testing.B) {
	simulated := startBench(b, virtual.Options{})
	serveInProcess(b, serving(simulated))
	u := newUser(b, simulated.BenchFile)
	for b.Loop() {
		var heap, goroutines []float64
		for range 5 {
			var ids []string
			for range 10 {
				ids = append(ids, u.submit("5.3.7"))
			}
			for _, id := range ids {
				if r := u.finish(id); r.Verdict != procedures.Pass {
					b.Fatalf("run %s: %s", id, r.Verdict)
				}
			}
			time.Sleep(time.Second) // for connections to close
			runtime.GC()
			runtime.GC() // for pools to empty
			var m runtime.MemStats
			runtime.ReadMemStats(&m)
			heap, goroutines = append(heap, float64(m.HeapAlloc)/(1<<20)), append(goroutines, float64(runtime.NumGoroutine()))
		}
		b.Logf("after each ten runs: live heap %.1f MiB, goroutines %.0f", heap, goroutines)
		b.ReportMetric(heap[4]/heap[0], "heap-50/10")
		b.ReportMetric(goroutines[4]-goroutines[0], "goroutines-gained")
	}
}
