package human

import (
	"fmt"
	"math"

	"github.com/hulltour/hulltour/internal/job"
)

// Minutes gives a machine's time to the second, as in "25m07s" or "1h02m30s".
func Minutes(seconds float64) string {
	const minute, hour = 60, 3600
	whole := int64(math.Round(seconds))
	switch {
	case whole < minute:
		return fmt.Sprintf("%ds", whole)
	case whole < hour:
		return fmt.Sprintf("%dm%02ds", whole/minute, whole%minute)
	}
	return fmt.Sprintf("%dh%02dm%02ds", whole/hour, whole%hour/minute, whole%minute)
}

// Change reads like "38m04s -> 25m07s".
func Change(before, after float64) string { return Minutes(before) + " -> " + Minutes(after) }

// MachineSaving reads like "38m04s -> 25m07s, 34.0% saved".
func MachineSaving(m *job.MachineTime) string {
	return Change(m.InputMachineSeconds, m.MachineSeconds) + ", " + Percent(Share(m.InputMachineSeconds, m.MachineSeconds)) + " saved"
}

// MachineParts says what the time is spent on, before and after.
func MachineParts(m *job.MachineTime) string {
	return fmt.Sprintf("travel %s, drilling %s, tool changes %s",
		Change(m.InputTravelSeconds, m.TravelSeconds),
		Change(m.InputDrillingSeconds, m.DrillingSeconds),
		Change(m.InputToolChangeSeconds, m.ToolChangeSeconds))
}
