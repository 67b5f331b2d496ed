package routing

import "github.com/nighthaul/nighthaul/plan"

// Banking is a move of units into the bank, or out of it if they are negative.
type Banking struct {
	Job   int32
	Units plan.Load
}

// Banked lists the moves to and from the bank since the last Commit.
func (s *Solution) Banked() []Banking { return s.banked }

// bank moves units of a job into the bank, or out of it if they are negative.
func (s *Solution) bank(job int32, units plan.Load) {
	s.banked = append(s.banked, Banking{job, units})
	j, before := &s.Jobs[job], s.Missing[job]
	s.Missed += j.worthOf(before+units) - j.worthOf(before)
	s.setMissing(job, before+units)
}

func (s *Solution) setMissing(job int32, units plan.Load) {
	switch before := s.Missing[job]; {
	case before == 0 && units > 0:
		s.bankAt[job], s.Bank = int32(len(s.Bank)), append(s.Bank, job)
	case before > 0 && units == 0:
		last := s.Bank[len(s.Bank)-1]
		s.Bank[s.bankAt[job]], s.bankAt[last] = last, s.bankAt[job]
		s.Bank = s.Bank[:len(s.Bank)-1]
	}
	s.Missing[job] = units
}
