package osrm

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nighthaul/nighthaul/plan"
)

func row(first, n int) []plan.Position {
	positions := make([]plan.Position, n)
	for i := range positions {
		positions[i] = plan.Position{Lat: -33.9, Lon: float64(first+i) / 1000}
	}
	return positions
}

func TestTilesCoverEachUnknownLegOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, limit := rapid.IntRange(1, 30).Draw(t, "points"), rapid.IntRange(2, 40).Draw(t, "limit")
		a, _ := newLegCache(row(0, n), nil)
		for _, cell := range rapid.SliceOf(rapid.IntRange(0, n*n-1)).Draw(t, "known") {
			a.legs.Set(cell/n, cell%n, plan.Leg{})
		}
		for _, gap := range a.missingBlocks() {
			for _, tile := range gap.tiles(limit) {
				if len(tile.from)*len(tile.to) > limit*limit || len(tile.points()) > 2*limit {
					t.Fatalf("a tile is %d by %d", len(tile.from), len(tile.to))
				}
				for _, from := range tile.from {
					for _, to := range tile.to {
						if a.legs.Has(from, to) {
							t.Fatalf("leg %d to %d is asked for twice", from, to)
						}
						a.legs.Set(from, to, plan.Leg{})
					}
				}
			}
		}
		if left := a.missingBlocks(); len(left) > 0 {
			t.Fatalf("never asked for: %v", left)
		}
	})
}

func TestPointsNotNeededLongestAreForgotten(t *testing.T) {
	var stored []byte
	for night := range 4 {
		a, _ := newLegCache(row(200*night, 200), stored)
		a.legs.Set(0, 1, plan.Leg{Distance: plan.NoRoad, Duration: plan.Duration(night)})
		stored = a.encode()
	}
	for first, kept := range map[int]bool{0: true, 150: false, 200: true} {
		a, _ := newLegCache(row(first, 1), stored)
		if got := slices.Contains(storedPoints(stored), a.points[0]); got != kept {
			t.Errorf("point %d kept: %v", first, got)
		}
	}
	a, _ := newLegCache(row(400, 2), stored)
	if got := a.legs.Leg(0, 1); got != (plan.Leg{Distance: plan.NoRoad, Duration: 2}) || a.legs.Has(1, 0) {
		t.Errorf("the third night's leg came back as %v", got)
	}
}

func storedPoints(stored []byte) []point {
	count, data := openStored(stored)
	points := make([]point, count)
	for i := range points {
		points[i] = point{lon: int32(data.next()), lat: int32(data.next())}
		data.next()
	}
	return points
}

func FuzzStored(f *testing.F) {
	a, _ := newLegCache(row(1, 3), nil)
	a.legs.Set(0, 1, plan.Leg{Distance: 900, Duration: 70})
	seed := a.encode()
	f.Add(seed[:len(seed)-crc32.Size])
	f.Fuzz(func(t *testing.T, body []byte) {
		a, _ := newLegCache(row(0, 3), binary.BigEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body)))
		once := a.encode()
		if again, _ := newLegCache(row(0, 3), once); !slices.Equal(again.encode(), once) {
			t.Fatal("the stored form changes when it is read and written")
		}
	})
}
