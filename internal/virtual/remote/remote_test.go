package remote

import (
	"bufio"
	"fmt"
	"net"
	"testing"
	"time"
)

func TestClientDialsAgainAfterADrop(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		// Each connection is dropped after one exchange.
		for day := 1; ; day++ {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			if bufio.NewScanner(conn).Scan() {
				fmt.Fprintf(conn, "{\"now\":\"2030-01-%02dT00:00:00Z\"}\n", day)
			}
			conn.Close()
		}
	}()
	c, err := Dial(t.Context(), fmt.Sprintf("tcpip::127.0.0.1::%d::socket", listener.Addr().(*net.TCPAddr).Port))
	if err != nil {
		t.Fatal(err)
	}
	if err := c.Sleep(t.Context(), time.Second); err != nil || c.Now().Day() != 3 {
		t.Errorf("after two drops: %v", err)
	}
	if c.Close() != nil || c.Sleep(t.Context(), time.Second) == nil {
		t.Error("a closed client still works")
	}
	if _, err := Dial(t.Context(), "ASRL1::INSTR"); err == nil {
		t.Error("a serial resource was taken")
	}
}
