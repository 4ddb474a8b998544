module example.com/filterbench

go 1.26.0

require github.com/eegbench/eegbench v0.0.0

require (
	github.com/creack/pty v1.1.24 // indirect
	github.com/tarm/serial v0.0.0-20180830185346-98f6abe2eb07 // indirect
	go.bug.st/serial v1.8.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/term v0.48.0 // indirect
	gonum.org/v1/gonum v0.17.0 // indirect
)

replace github.com/eegbench/eegbench => ../..
