package recombine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// cheapest tries every way to cover the rows that are not in the mask.
func cheapest(columns []*Column, rows int, mask uint, left []int) float64 {
	if mask == 1<<rows-1 {
		return 0
	}
	best, lowest := math.Inf(1), ^mask&(mask+1)
	for _, c := range columns {
		if own := maskOf(c); own&mask == 0 && own&lowest != 0 && left[c.Kind] > 0 {
			left[c.Kind]--
			best = min(best, c.Cost+cheapest(columns, rows, mask|own, left))
			left[c.Kind]++
		}
	}
	return best
}

func maskOf(c *Column) (mask uint) {
	for _, row := range c.Rows {
		mask |= 1 << row
	}
	return mask
}

func TestSolveMatchesBruteForce(t *testing.T) {
	const rows, cutoff = 10, 400
	solved := 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		var pool, other Pool
		for i := range 150 {
			var jobs []int32
			for _, row := range random.Perm(rows)[:1+random.IntN(4)] {
				jobs = append(jobs, int32(row))
			}
			[]*Pool{&pool, &other}[i%2].Add(random.Int32N(2), float64(20+10*len(jobs)+random.IntN(50)), jobs, jobs)
		}
		pool.Absorb(&other)
		limits := []int{1 + random.IntN(3), random.IntN(3)}
		got, mask, used := 0.0, uint(0), make([]int, 2)
		columns := pool.Solve(Problem{
			Rows: rows, Skip: make([]bool, rows), Limits: limits, Cutoff: cutoff,
			Guess: slices.Repeat([]float64{20}, rows), Proceed: func(int) bool { return true },
		})
		for _, c := range columns {
			got, mask = got+c.Cost, mask+maskOf(c)
			used[c.Kind]++
		}
		switch want := cheapest(pool.columns, rows, 0, limits); {
		case want >= cutoff && columns == nil:
		case got != want || mask != 1<<rows-1 || used[0] > limits[0] || used[1] > limits[1]:
			t.Errorf("seed %d: cost %v, rows %b and %v routes; want %v within %v", seed, got, mask, used, want, limits)
		default:
			solved++
		}
	}
	if solved < 30 {
		t.Errorf("only %d problems had a solution", solved)
	}
}

func TestAPoolKeepsTheCheapestOrderAndStaysBounded(t *testing.T) {
	var pool Pool
	pool.Add(0, 9, []int32{1, 2}, []int32{1, 2})
	pool.Add(0, 7, []int32{2, 1}, []int32{2, 1})
	pool.Add(0, 8, []int32{1, 2}, []int32{1, 2})
	if len(pool.columns) != 1 || pool.columns[0].Cost != 7 || !slices.Equal(pool.columns[0].Nodes, []int32{2, 1}) {
		t.Errorf("got %+v", pool.columns[0])
	}
	long := make([]int32, mostSize/100)
	for row := range int32(300) {
		pool.Add(0, 1, []int32{row}, long)
	}
	if len(pool.columns) > 102 || len(pool.byKey) != len(pool.columns) {
		t.Errorf("%d columns and %d keys", len(pool.columns), len(pool.byKey))
	}
}
