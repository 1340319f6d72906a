package spelling

import "testing"

func TestOnlyANearWordIsSuggested(t *testing.T) {
	words := []string{"out", "json", "time-limit", "drill-format", "depth", "as"}
	for typed, want := range map[string]string{
		"jsno": "json", "output": "out", "timelimit": "time-limit", "DEPTH": "depth", "limit": "time-limit", "verbose": "", "x": "",
	} {
		if got, _ := Nearest(typed, words); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}
