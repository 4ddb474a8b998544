package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"strings"
	"testing"
)

func TestSimServesUntilInterrupted(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	r, w := io.Pipe()
	status := make(chan int, 1)
	go func() {
		defer w.Close()
		status <- run(ctx, []string{"sim", "--dir", t.TempDir(), "--standard", "encephalan", "--fault", "gain=6@19"}, nil, w, io.Discard)
	}()
	ready, err := bufio.NewReader(r).ReadString('\n')
	if err != nil {
		t.Fatalf("sim ended with status %d", <-status)
	}
	benchFile, deviceFile, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(ready), "--config "), " --device ")
	var out bytes.Buffer
	if got := run(ctx, []string{"plan", "--standard", "encephalan", "--config", benchFile, "--device", deviceFile}, nil, &out, &out); got != 0 || !strings.Contains(out.String(), "19 channels") {
		t.Errorf("plan with its files: status %d\n%s", got, &out)
	}
	interrupt()
	if got := <-status; got != 0 {
		t.Errorf("status %d after an interrupt", got)
	}
}

func TestSimRefusesBadUsage(t *testing.T) {
	for want, args := range map[string][]string{
		"one of gain":      {"--fault", "gian=6"},
		"does not apply":   {"--digital", "--fault", "hysteresis=1"},
		"channels 1 to 8":  {"--fault", "gain=6@9"},
		"50 to 1200 dpi":   {"--dpi", "0"},
		"use jpg or png":   {"--format", "gif"},
		"unknown standard": {"--standard", "r90"},
	} {
		var out bytes.Buffer
		if got := run(t.Context(), append([]string{"sim", "--dir", t.TempDir()}, args...), nil, &out, &out); got != exitUsage || !strings.Contains(out.String(), want) {
			t.Errorf("%q: status %d, %s", args, got, &out)
		}
	}
}
