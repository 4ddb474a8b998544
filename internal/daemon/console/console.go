// Package console holds the web console: plain HTML, CSS and JavaScript that
// load nothing from elsewhere.
package console

import (
	"embed"
	"net/http"
	"path"
)

//go:embed static
var files embed.FS

// Serve answers a request for one of the console's files.
func Serve(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-cache")
	if path.Ext(r.URL.Path) == ".js" {
		// The Windows registry may say text/plain, which browsers will not run.
		w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	}
	http.ServeFileFS(w, r, files, path.Join("static", path.Clean(r.URL.Path)))
}
