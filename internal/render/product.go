package render

import "github.com/hulltour/hulltour/internal/job"

// Product has the fields of the public hulltour.Result, and converts to it. Both
// public packages fill theirs in here.
type Product struct {
	Name, OutputName                                                                       string
	Output                                                                                 []byte
	Warnings                                                                               []string
	Format                                                                                 string
	Points, Slots                                                                          int
	Width, Height                                                                          float64
	NumberFormat, SettledBy                                                                string
	Unit                                                                                   string
	Length, InputLength, LowerBound                                                        float64
	Optimal                                                                                bool
	MachineSeconds, InputMachineSeconds, TravelSeconds, DrillingSeconds, ToolChangeSeconds float64
}

// Product sums up a done job and its output.
func (f Form) Product(r *job.Result, output Output) Product {
	product := Product{
		Name:         r.Name,
		OutputName:   f.Name(r),
		Warnings:     r.Warnings,
		Format:       string(r.Format),
		Points:       r.Points,
		Slots:        r.Slots,
		Width:        r.Size().X,
		Height:       r.Size().Y,
		NumberFormat: r.NumberFormat,
		SettledBy:    r.SettledBy,
		Unit:         string(r.Unit),
		Length:       r.Length,
		InputLength:  r.InputLength,
		LowerBound:   r.LowerBound,
		Optimal:      r.Optimal,
	}
	if len(output.Files) > 0 {
		file := output.AsOne()
		product.OutputName, product.Output = file.Name, file.Content
	}
	if m := r.MachineTime; m != nil {
		product.MachineSeconds, product.InputMachineSeconds = m.MachineSeconds, m.InputMachineSeconds
		product.TravelSeconds, product.DrillingSeconds, product.ToolChangeSeconds = m.TravelSeconds, m.DrillingSeconds, m.ToolChangeSeconds
	}
	return product
}
