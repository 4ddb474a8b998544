// Command decode only decodes a JPEG file. It is the yardstick for the digitizer.
package main

import (
	"bufio"
	"image/jpeg"
	"os"
)

func main() {
	file, err := os.Open(os.Args[1])
	if err == nil {
		_, err = jpeg.Decode(bufio.NewReader(file))
	}
	if err != nil {
		os.Stderr.WriteString(err.Error() + "\n")
		os.Exit(1)
	}
}
