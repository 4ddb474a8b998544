package link_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/eegbench/eegbench/instruments/emulate"
	"github.com/eegbench/eegbench/instruments/internal/oncrpc"
	"github.com/eegbench/eegbench/instruments/internal/rig"
	"github.com/eegbench/eegbench/instruments/link"
)

func ask(t *testing.T, l link.Link, message, want string) {
	t.Helper()
	err, got := l.Write(t.Context(), []byte(message+"\n")), ""
	for b := make([]byte, 100); err == nil && !strings.HasSuffix(got, "\n"); {
		var n int
		n, err = l.Read(t.Context(), b)
		got += string(b[:n])
	}
	if err != nil || got != want+"\r\n" {
		t.Errorf("%.20q gave %.20q, %v", message, got, err)
	}
}

func TestEveryLinkCarriesMessagesAndCanBeCancelled(t *testing.T) {
	for _, name := range rig.Links {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			heard := make(chan bool, 1)
			s := rig.Serve(t, name, emulate.NewLine(func(message string) string {
				if message == "hush" {
					heard <- true
					return ""
				}
				return message
			}))
			l := rig.Keep(t, rig.Must(link.Open(t.Context(), s.Description().Resource, link.Options{})))
			ask(t, l, "++addr 1\x1b+2", "++addr 1\x1b+2")
			ask(t, l, strings.Repeat("long", 2000), strings.Repeat("long", 2000))

			ctx, cancel := context.WithCancel(t.Context())
			go func() {
				<-heard
				time.Sleep(20 * time.Millisecond)
				cancel()
			}()
			if err := l.Write(t.Context(), []byte("hush\n")); err != nil {
				t.Fatal(err)
			}
			_, err := l.Read(ctx, make([]byte, 1))
			for call, err := range map[string]error{"Read": err, "Write": l.Write(ctx, []byte("no\n")), "Clear": l.Clear(ctx)} {
				if !errors.Is(err, context.Canceled) {
					t.Errorf("a cancelled %s gave %v", call, err)
				}
			}
			if err := l.Clear(t.Context()); err != nil {
				t.Fatal(err)
			}
			ask(t, l, "again", "again")
		})
	}
}

// pymeasure pull 62: the adapter's read gave up before the instrument was ready,
// and later replies were shifted. Meanwhile the bus must serve the others.
func TestPrologixWaitsForASlowInstrumentAndSharesTheBus(t *testing.T) {
	othersDone := make(chan bool)
	slow := emulate.NewLine(func(message string) string {
		<-othersDone
		time.Sleep(1200 * time.Millisecond)
		return "slow " + message
	})
	quick := emulate.NewLine(func(message string) string { return "quick " + message })
	resource := rig.Keep(t, rig.Must(emulate.ServePrologixTCP(slow, "127.0.0.1:0", quick))).Description().Resource
	first := rig.Must(link.Open(t.Context(), resource, link.Options{}))
	second := rig.Keep(t, rig.Must(link.Open(t.Context(), strings.Replace(resource, "::22::", "::23::", 1), link.Options{})))
	var waiting sync.WaitGroup
	waiting.Go(func() { ask(t, first, "a", "slow a") })
	for i := range 20 {
		ask(t, second, fmt.Sprint(i), fmt.Sprint("quick ", i))
	}
	close(othersDone)
	waiting.Wait()
	_ = first.Close()
	ask(t, second, "alone", "quick alone")
}

// pyvisa issue 161 and Fixate pull 228: instruments that need a pause before
// their reply is fetched, or before the next command.
func TestPacingPartsAWriteFromWhatFollows(t *testing.T) {
	clock := new(rig.Clock)
	s := rig.Serve(t, "vxi11", emulate.NewLine(strings.ToUpper))
	l := rig.Keep(t, rig.Must(link.Open(t.Context(), s.Description().Resource, link.Options{Pacing: 100 * time.Millisecond, Clock: clock})))
	start := clock.Now()
	if err := l.Write(t.Context(), []byte("\n")); err != nil {
		t.Fatal(err)
	}
	ask(t, l, "a", "A")
	if took := clock.Now().Sub(start); took != 200*time.Millisecond {
		t.Errorf("two writes and a read were paced by %v", took)
	}
}

func TestVXI11AsksThePortMapper(t *testing.T) {
	resource := rig.Serve(t, "vxi11", emulate.NewLine(strings.ToUpper)).Description().Resource
	want := regexp.MustCompile(`,(\d+)`).FindStringSubmatch(resource)[1]
	if port, err := link.CorePort(t.Context(), "127.0.0.1:"+want); fmt.Sprint(port) != want {
		t.Error(port, err)
	}
	if _, err := link.Open(t.Context(), strings.Replace(resource, "inst0", "inst9", 1), link.Options{}); err == nil || !strings.Contains(err.Error(), "no such device") {
		t.Error(err)
	}
}

// pyvisa-py issue 54: a Rigol DM3068 answers any lock timeout but 0 with "locked".
// The numbers here are those of the VXI-11 specification, written out again.
func TestVXI11NeverWaitsForALock(t *testing.T) {
	listener := rig.Keep(t, rig.Must(net.Listen("tcp", "127.0.0.1:0")))
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		for d, err := oncrpc.ReadRecord(conn); err == nil; d, err = oncrpc.ReadRecord(conn) {
			var w [15]uint32
			for i := range w {
				w[i] = d.Word()
			}
			procedure, arguments := w[5], w[10:]
			result := map[uint32][]uint32{10: {0, 1, 0, 512}, 11: {0, arguments[4]}, 12: {0, 4, 3, 'o'<<24 | 'k'<<16 | '\r'<<8}, 15: {0}, 23: {0}}[procedure]
			if arguments[map[uint32]int{10: 2, 11: 2, 12: 3, 15: 2, 23: 1}[procedure]] != 0 || w[3] != 0x0607AF {
				result = []uint32{11}
			}
			_ = oncrpc.WriteRecord(conn, oncrpc.Words(oncrpc.Words(nil, w[0], 1, 0, 0, 0, 0), result...))
		}
	}()
	resource := fmt.Sprintf("TCPIP::127.0.0.1,%d::INSTR", listener.Addr().(*net.TCPAddr).Port)
	l := rig.Keep(t, rig.Must(link.Open(t.Context(), resource, link.Options{})))
	ask(t, l, "a", "ok") // END comes without a line feed.
	if err := l.Clear(t.Context()); err != nil {
		t.Error(err)
	}
}
