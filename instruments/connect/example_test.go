package connect_test

import (
	"context"
	"fmt"
	"log"

	"github.com/eegbench/eegbench/instruments"
	"github.com/eegbench/eegbench/instruments/connect"
	"github.com/eegbench/eegbench/instruments/emulate"
)

func ExampleOpenGenerator() {
	// An emulated generator stands in for the one at TCPIP0::host::5025::SOCKET.
	emulated, _ := emulate.NewGenerator("33522B", emulate.Config{})
	server, err := emulate.ServeTCP(emulated, "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()

	ctx := context.Background()
	g, err := connect.OpenGenerator(ctx, connect.Description{Resource: server.Description().Resource}, connect.Options{Name: "G1"})
	if err != nil {
		log.Fatal(err)
	}
	defer g.Close()
	if err := g.Apply(ctx, 1, instruments.Signal{Shape: instruments.Sine, Frequency: 10, Amplitude: 2}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Identity().Model, "gives", emulated.Output(1).Amplitude, "V")
	// Output: 33522B gives 2 V
}
