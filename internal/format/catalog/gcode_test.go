package catalog

import (
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format/gcode"
)

func TestProgramsAreToldFromDrillFilesAndLists(t *testing.T) {
	holes := strings.Repeat("X1.5 Y2.5|X3 Y4|", 20)
	for _, c := range []struct {
		text         string
		named, found Format
	}{
		{"G21|G0 Z2|G81 X1 Y1 Z-1 R2|" + holes, GCode, GCode},
		{"%|T1|M3|G81 X1 Y1 Z-1 R2|" + holes + "M30|%", GCode, GCode},
		{"N1 G21|M48|N2 G0 Z2|N3 G81 X1 Y1 Z-1 R2|" + holes, GCode, GCode},
		{"g0z2|g0x1y1|g1z-1|g0z2", GCode, GCode},
		{"G21|G0 Z2|G0 X1 Y1|G1 Z-1|" + holes + "G0 Z2", GCode, ""},
		{"M104 S200|G28|G1 Z5|G1 X1 Y1|G1 Z0.2|G1 Z5|G1 X2 Y2 E0.4", GCode, ""},
		{"M48|METRIC|T1C0.8Z-1.0|%|T1|G00X1.0Y1.0|M15|G01X2.0Y1.0|M16|" + holes, Excellon, Excellon},
		{"%|T1Z-0.1|G00X0100Y0100|M15|G01X0200Y0100|M16|G05|X0100Y0200|X0300Y0200|M30", Excellon, Excellon},
		{"%|T1|G81|X0100Y0200|X0300Y0200|M30", Excellon, Excellon},
		{"name;x;y|G21;1;2|G1;3;4|X1;5;6", CSV, CSV},
		{"name x y|G21 1 2|G1 3 4|Z1 5 6", CSV, CSV},
	} {
		data := []byte(strings.ReplaceAll(c.text, "|", "\n"))
		if kind, err := alone(data); err != nil || kind != c.named {
			t.Errorf("%.60s: detected as %+v, %v, want %s", c.text, kind, err, c.named)
		}
		if got := found(data); got != c.found {
			t.Errorf("%.60s: recognised as %q, want %q", c.text, got, c.found)
		}
	}
}

func TestAProgramTakesNoGCodeOptions(t *testing.T) {
	options := WriteOptions{GCode: gcode.Defaults()}
	if err := GCode.Entry().ExportsInPlace(options); err != nil {
		t.Error(err)
	}
	options.HasFlags = true
	if GCode.Entry().ExportsInPlace(options) == nil {
		t.Error("--depth would be ignored")
	}
}
