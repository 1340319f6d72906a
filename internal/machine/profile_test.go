package machine

import (
	"reflect"
	"strings"
	"testing"
	"unicode"

	"github.com/hulltour/hulltour/internal/format/gcode"
)

const (
	axes    = "[axes]|speed = [1500, 1200, 600]|acceleration = [50, 40, 30]|"
	listing = "Grbl 1.1h ['$' for help]|>>> $$|$0=10|$11=0.010|$32=0|$110=1500.000 (x max rate, mm/min)|$111 = 1200.000|$112=600|$120=50|$121=40|$122=30|ok"
	ini     = "# a mill|[EMC]|MACHINE = mill|[TRAJ]|LINEAR_UNITS = mm|" +
		"[AXIS_X]|MAX_VELOCITY = 25 # mm/s|MAX_VELOCITY = 99|MAX_ACCELERATION = 50|" +
		"[AXIS_Y]|MAX_VELOCITY = 20|MAX_ACCELERATION = 40|[AXIS_Z]|MAX_VELOCITY = 10|MAX_ACCELERATION = 30"
)

// parse reads a profile in which a bar stands for a line end.
func parse(text string) (*Profile, error) {
	return ParseProfile([]byte(strings.ReplaceAll(text, "|", "\n")))
}

func TestEachKindOfFileGivesTheSameAxes(t *testing.T) {
	oldINI := strings.NewReplacer("AXIS_X", "AXIS_0", "AXIS_Y", "AXIS_1", "AXIS_Z", "AXIS_2").Replace(ini)
	for text, dialect := range map[string]gcode.Dialect{
		axes: gcode.LinuxCNC,
		"\uFEFF" + strings.ReplaceAll(`dialect = "GRBL"|`+axes, "|", "\r\n"):       gcode.GRBL,
		"axes.speed = [1_500, 1.2e3, 600]|axes.acceleration = [|50, # X|40,|30,|]": gcode.LinuxCNC,
		listing: gcode.GRBL,
		ini:     gcode.LinuxCNC,
		oldINI:  gcode.LinuxCNC,
	} {
		p, err := parse(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		if p.Axes.Speed != [3]float64{1500, 1200, 600} || p.Axes.Acceleration != [3]float64{50, 40, 30} || p.Program.Dialect != dialect {
			t.Errorf("%s: got %s", text, p)
		}
	}
}

func TestAnINIFileInInchesIsCappedByItsTrajectory(t *testing.T) {
	p, err := parse(strings.Replace(ini, "= mm", "= inch|MAX_LINEAR_VELOCITY = 22", 1))
	if err != nil {
		t.Fatal(err)
	}
	if p.Axes.Speed != [3]float64{33528, 30480, 15240} || p.Axes.Acceleration[0] != 1270 {
		t.Errorf("got %+v", p.Axes)
	}
}

func TestAWrongValueIsNamedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		axes + "[cycle]|fed = 100":                          `line 5: "fed" is no key of [cycle]; did you mean feed?`,
		axes + "[cyle]":                                     `line 4: "cyle" is no part of a profile; did you mean cycle?`,
		axes + "depth = 2":                                  `line 4: "depth" is no key of [axes]: it belongs under [cycle]`,
		axes + `dialect = "grbl"`:                           "line 4: \"dialect\" is no key of [axes]: it belongs before the first table",
		axes + "[cycle]|feed = -1":                          "line 5: feed must be a number from 0.001",
		axes + `[cycle]|feed = "100"`:                       "line 5: feed must be a number",
		axes + "[cycle]|feed = nan":                         "line 5: feed must be a number",
		axes + "[cycle]|feed = 1|feed = 2":                  "line 6:",
		axes + "[cycle]|feed = 1,5":                         "line 5:",
		axes + "[cycle]|approach_height = 3":                "line 5: approach_height is above safe_height",
		axes + "[[bit]]|feed = 1":                           "line 4: [[bit]] needs up_to",
		axes + "[[bit]]|up_to = 1|[[bit]]|up_to = 1":        "line 7: an earlier",
		axes + "[keep_out]":                                 "line 4: write keep_out as [[keep_out]]",
		axes + "[[keep_out]]|x = [5, 1]":                    "line 5: x must have its lesser number first",
		axes + "[[keep_out]]|x = [1, 5]|y = [1, 5]":         "line 4: [[keep_out]] needs clearance",
		axes + "[probe]|position = [0, 0]":                  "line 4: [probe] needs height",
		axes + "[probe]|position = [0, 0]|height = 30":      "line 6: the probe's height",
		axes + "[tool_change]|hit_limit = 1.5":              "line 5: hit_limit must be a whole number",
		`dialect = "marlin"|` + axes:                        `line 1: dialect is "marlin"`,
		"[axes]|speed = [1500, 1500]":                       "line 2: speed must be 3 numbers",
		"[axes]|speed = [1500, 0, 1]":                       "line 2: speed must be 3 numbers",
		"[axes]|speed = [1, 1, 1]":                          "line 1: [axes] needs acceleration",
		"":                                                  "no [axes]",
		strings.Replace(listing, "$112=600", "$112=6OO", 1): `line 8: $112 is "6OO"`,
		strings.Replace(listing, "$112=600", "$11Z=600", 1): "line 8:",
		strings.Replace(listing, "$120=50", "$120=0", 1):    `line 9: $120 is "0"`,
		strings.Replace(listing, "|$122=30", "", 1):         "lacks $122, the acceleration of Z",
		strings.Replace(listing, "$32=0", "$32=1", 1):       "line 5: $32=1 is laser mode",
		listing + "|$110=5":                                 "line 13: $110 has another value in line 6",
		strings.Replace(ini, "CITY = 20", "CTY = 20", 1):    `line 11: [AXIS_Y] has "MAX_VELOCTY", but lacks MAX_VELOCITY`,
		strings.Replace(ini, "= 40", "= fast", 1):           `line 12: MAX_ACCELERATION is "fast"`,
		strings.Replace(ini, "= mm", "= feet", 1):           `line 5: LINEAR_UNITS is "feet"`,
		strings.Replace(ini, "AXIS_Z", "AXIS_A", 1):         "no [AXIS_Z]",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", text, err, want)
		}
	}
}

// checkRoundTrip holds a profile to both of its texts.
func checkRoundTrip(t *testing.T, p *Profile) {
	t.Helper()
	if strings.ContainsFunc(p.String(), func(r rune) bool { return r > unicode.MaxASCII || unicode.IsControl(r) }) {
		t.Errorf("%q is no header", p)
	}
	if err := p.Program.Check(); err != nil {
		t.Errorf("%s: %v", p, err)
	}
	for _, text := range []string{p.String(), p.TOML()} {
		if again, err := ParseProfile([]byte(text)); err != nil || !reflect.DeepEqual(again, p) {
			t.Errorf("%s\nreads back as %v, %v", text, again, err)
		}
	}
}

func TestTheExamplesSurviveBeingWritten(t *testing.T) {
	if len(Examples()) != 3 {
		t.Errorf("examples: %v", Examples())
	}
	for _, name := range append(Examples(), `name = "Fräse; \"2\""|`+axes+"[work_area]|x = [0, 1]|y = [0, 1]|z = [-3, 40]") {
		p, err := parse(name)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		checkRoundTrip(t, p)
	}
}

// A job's id is a hash of this text.
func TestTheCanonicalTextStays(t *testing.T) {
	const want = `dialect="linuxcnc";axes={speed=[1500,1200,600],acceleration=[50,40,30]};` +
		`cycle={safe_height=2,approach_height=0.3,change_height=25,depth=1.8,feed=100,mill_feed=100,mill_step=0.5,` +
		`spindle_speed=10000,spin_up=2,slots="auto"};tool_change={seconds=40}`
	if p, err := parse(axes); err != nil || p.String() != want {
		t.Errorf("got %v, %v", p, err)
	}
}

func FuzzProfile(f *testing.F) {
	for _, text := range []string{axes, listing, ini} {
		f.Add([]byte(strings.ReplaceAll(text, "|", "\n")))
	}
	for _, name := range Examples() {
		text, _ := Example(name)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if p, err := ParseProfile(text); err == nil {
			checkRoundTrip(t, p)
		}
	})
}
