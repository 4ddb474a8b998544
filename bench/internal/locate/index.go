package locate

import "errors"

// Index tells where the takes are. It is safe for concurrent use.
type Index struct {
	// Problems names lost, foreign and unreadable pages and files.
	Problems []string

	paper, files map[int]finding
}

// finding reads a take's body, or says why there is none.
type finding func() (*Body, error)

func failure(reason string) finding {
	return func() (*Body, error) { return nil, errors.New(reason) }
}

const interrupted = "the take was interrupted"

// Paper reads a take's body from the pages. The error is the reason in words.
func (x *Index) Paper(take int) (*Body, error) {
	if read, ok := x.paper[take]; ok {
		return read()
	}
	return nil, errors.New("the take was not drawn on paper")
}

// File reads a take's body from the recordings. The error is the reason in words.
func (x *Index) File(take int) (*Body, error) {
	if read, ok := x.files[take]; ok {
		return read()
	}
	return nil, errors.New("the take was not recorded in a file")
}
