package machine

import (
	"embed"
	"io/fs"
	"path"
	"strings"
)

//go:embed examples/*.toml
var examples embed.FS

// Examples names the profiles that are built in.
func Examples() (names []string) {
	files, _ := fs.Glob(examples, "examples/*.toml") // the pattern is well formed
	for _, file := range files {
		names = append(names, strings.TrimSuffix(path.Base(file), ".toml"))
	}
	return names
}

// Example returns the TOML of one of the Examples.
func Example(name string) (text []byte, found bool) {
	text, err := examples.ReadFile("examples/" + name + ".toml")
	return text, err == nil
}
