package api

import (
	"context"
	"io"
	"mime"
	"net/http"
	"path"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

// stall is how long an upload may send nothing. Until it ends, its run waits.
const stall = time.Minute

var contentTypes = map[string]string{
	".csv":  "text/csv; charset=utf-8",
	".html": "text/html; charset=utf-8",
	".json": "application/json",
	".pdf":  "application/pdf",
	".png":  "image/png",
	".xml":  "application/xml",
	".zip":  "application/zip",
}

func binary(contentType string) map[string]*huma.MediaType {
	return map[string]*huma.MediaType{contentType: {Schema: &huma.Schema{Type: "string", Format: "binary"}}}
}

// download registers an operation that answers with a file. name gives the
// file's name, whose extension gives its type.
func download[I any](s *server, op huma.Operation, name func(*I) string, write func(context.Context, *I, io.Writer) error) {
	op.Responses = map[string]*huma.Response{"200": {Description: "The file", Content: binary("*/*")}}
	huma.Register(s.api, op, func(ctx context.Context, in *I) (*huma.StreamResponse, error) {
		return &huma.StreamResponse{Body: func(c huma.Context) {
			_, w := humago.Unwrap(c)
			out := &fileWriter{w: w, name: name(in)}
			if err := write(ctx, in, out); err != nil {
				if problem := s.problem(err); !out.begun {
					writeProblem(w, problem)
					return
				}
				// Breaking the connection keeps half a file from passing as whole.
				panic(http.ErrAbortHandler)
			}
		}}, nil
	})
}

// fileWriter sends a file's headers with its first bytes.
type fileWriter struct {
	w     http.ResponseWriter
	name  string
	begun bool
}

func (f *fileWriter) Write(p []byte) (int, error) {
	if !f.begun {
		f.begun = true
		h, ext := f.w.Header(), path.Ext(f.name)
		h.Set("Content-Type", contentTypes[ext])
		h.Set("Content-Disposition", mime.FormatMediaType("inline", map[string]string{"filename": f.name}))
		if ext == ".html" {
			// A report carries its own styles, fonts and pictures, and no script.
			h.Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; frame-ancestors 'none'")
		}
	}
	return f.w.Write(p)
}

// patientUpload lets a body take any time, so long as it keeps coming.
func patientUpload(ctx huma.Context, next func(huma.Context)) {
	r := request(ctx.Context())
	r.Body = patientBody{r.Body, ctx}
	next(ctx)
}

type patientBody struct {
	io.ReadCloser
	ctx huma.Context
}

func (b patientBody) Read(p []byte) (int, error) {
	_ = b.ctx.SetReadDeadline(time.Now().Add(stall)) // Not every writer has deadlines.
	return b.ReadCloser.Read(p)
}
