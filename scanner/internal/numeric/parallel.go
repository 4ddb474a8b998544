package numeric

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls do(0) to do(n-1), on all cores. A panic in a call is raised again
// in the caller, where it can be recovered.
func Each(n int, do func(i int)) {
	var (
		wg     sync.WaitGroup
		next   atomic.Int64
		failed atomic.Pointer[any]
	)
	work := func() {
		defer func() {
			if r := recover(); r != nil {
				failed.Store(&r)
			}
		}()
		for i := next.Add(1); i <= int64(n); i = next.Add(1) {
			do(int(i - 1))
		}
	}
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
	if r := failed.Load(); r != nil {
		panic(*r)
	}
}

// Spans splits 0 to n into spans of the given size, and calls do as Each does.
func Spans(n, size int, do func(from, to int)) {
	Each((n+size-1)/size, func(i int) { do(i*size, min((i+1)*size, n)) })
}
