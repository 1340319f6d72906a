package web

import (
	"embed"
	"io/fs"
	"net/http"
	"path"

	"github.com/hulltour/hulltour/internal/report"
)

var (
	//go:embed page
	pageFiles embed.FS
	//go:embed openapi.json
	description []byte
)

// assets returns the files that need no token, by their patterns. They hold nothing of any job.
func assets() map[string]answer {
	types := map[string]string{
		".html": "text/html; charset=utf-8",
		".css":  "text/css; charset=utf-8",
		".js":   "text/javascript; charset=utf-8",
		".json": jsonType,
		".svg":  svgType,
	}
	contents := map[string][]byte{
		"openapi.json": description,
		"shared.css":   []byte(report.SharedStyle),
		"viewer.js":    []byte(report.ViewerScript),
	}
	entries, _ := fs.ReadDir(pageFiles, "page") // what is embedded can be read
	for _, entry := range entries {
		contents[entry.Name()], _ = pageFiles.ReadFile("page/" + entry.Name())
	}
	files := map[string]answer{}
	for name, content := range contents {
		pattern := "/" + name
		if name == "index.html" {
			pattern = "/{$}"
		}
		files[pattern] = answer{status: http.StatusOK, contentType: types[path.Ext(name)], body: content}
	}
	return files
}

func (s *server) serveAsset(file answer) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Security-Policy", pagePolicy)
		s.send(w, file)
	}
}
