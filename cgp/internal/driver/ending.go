package driver

import (
	"fmt"
	"strconv"
	"strings"
)

// Status says why a run ended. Package cgp documents the values.
type Status string

// The statuses.
const (
	Optimal         Status = "optimal"
	Infeasible      Status = "infeasible"
	Unbounded       Status = "unbounded"
	Stalled         Status = "stalled"
	Degenerate      Status = "degenerate"
	IterationLimit  Status = "iteration-limit"
	EvaluationLimit Status = "evaluation-limit"
	TimeLimit       Status = "time-limit"
	Stopped         Status = "stopped"
	Cancelled       Status = "cancelled"
	Failed          Status = "failed"
)

// Ending is a status with its reason in a sentence. The zero value means "go on".
type Ending struct {
	Status  Status
	Message string
}

// End returns an ending with a formatted message.
func End(status Status, format string, args ...any) Ending {
	return Ending{status, fmt.Sprintf(format, args...)}
}

// Over says whether the run is to end.
func (e Ending) Over() bool { return e.Status != "" }

// briefDigits are as many as a message needs.
const briefDigits = 3

// Brief writes a number for a message.
func Brief(v float64) string { return string(AppendBrief(nil, v)) }

// AppendBrief appends what Brief writes.
func AppendBrief(text []byte, v float64) []byte {
	return strconv.AppendFloat(text, v, 'g', briefDigits, 64)
}

// DescribeResidual ends a sentence by comparing a KKT residual with the tolerance.
func DescribeResidual(residual, tolerance float64) string {
	switch {
	case residual <= tolerance:
		return "the KKT residual " + Brief(residual) + " is within the tolerance " + Brief(tolerance) + "."
	case residual > tolerance:
		return "the KKT residual " + Brief(residual) + " is above the tolerance " + Brief(tolerance) + "."
	}
	return "the KKT residual is not known."
}

// mostListed is the number of items that a message spells out.
const mostListed = 10

// ListNames writes the first few of the names that are listed by index.
func ListNames(names []string, indices []int) string {
	var first []string
	for _, j := range indices[:min(len(indices), mostListed)] {
		first = append(first, names[j])
	}
	if len(indices) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(first, ", "), len(indices)-mostListed)
	}
	return strings.Join(first, ", ")
}

// FormatVector writes the first few entries of x.
func FormatVector(x []float64) string {
	text := fmt.Sprintf("%.6g", x[:min(len(x), mostListed)])
	if len(x) > mostListed {
		return strings.TrimSuffix(text, "]") + " ...]"
	}
	return text
}
