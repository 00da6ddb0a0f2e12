package cgp_test

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"cgplab/cgp"
	"cgplab/cgp/internal/testset"
)

const classicFolder = "../../shared/problems/classic"

func classicCases(t *testing.T) []testset.Case {
	t.Helper()
	cases, err := testset.Load(classicFolder)
	if errors.Is(err, os.ErrNotExist) {
		t.Skipf("the outside test problems are not at %s", classicFolder)
	} else if err != nil {
		t.Fatal(err)
	}
	return cases
}

// scipyEvaluations has the objective evaluations of SciPy's SLSQP, where it reached the best value.
func scipyEvaluations(t *testing.T) map[string]float64 {
	t.Helper()
	file, err := os.Open(filepath.Join(classicFolder, "reference.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	verdict, count := slices.Index(rows[0], "scipy"), slices.Index(rows[0], "scipy_nf")
	evaluations := map[string]float64{}
	for _, row := range rows[1:] {
		if row[verdict] == "best" {
			evaluations[row[0]], _ = strconv.ParseFloat(row[count], 64)
		}
	}
	return evaluations
}

// runClassic counts the problems solved, and compares objective evaluations with SciPy's.
func runClassic(t *testing.T, prepare func(cgp.Problem) cgp.Problem) (solved int, ratio float64) {
	cases, scipy := classicCases(t), scipyEvaluations(t)
	logs, compared := 0.0, 0.0
	for _, c := range cases {
		res := solve(t, prepare(c.Problem), c.Start, &cgp.Settings{NoHistory: true})
		verdict := c.Judge(res.X)
		if verdict != testset.Failed {
			solved++
		} else if res.Status == cgp.Optimal {
			t.Errorf("%s: false success with f = %v; the best is %v", res.Name, res.F, c.Best)
		}
		if count := scipy[res.Name]; verdict == testset.Best && count > 0 {
			logs, compared = logs+math.Log(float64(res.Evaluations.Func)/count), compared+1
		}
	}
	return solved, math.Exp(logs / compared)
}

func TestClassicSuite(t *testing.T) {
	if solved, ratio := runClassic(t, unchanged); solved < 287 || !(ratio <= 0.4) {
		t.Errorf("solved %d with %.2f of SciPy's evaluations; want at least 287, with at most 0.4", solved, ratio)
	}
}

func TestClassicSuiteByBFGS(t *testing.T) {
	if solved, ratio := runClassic(t, withoutHessian); solved < 287 || !(ratio <= 0.63) {
		t.Errorf("solved %d with %.2f of SciPy's evaluations; want at least 287, with at most 0.63", solved, ratio)
	}
}

func TestClassicSuiteByFiniteDifferences(t *testing.T) {
	if solved, _ := runClassic(t, withoutGradients); solved < 285 {
		t.Errorf("solved %d", solved)
	}
}
