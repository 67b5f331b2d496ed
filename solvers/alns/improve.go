package alns

import "github.com/nighthaul/nighthaul/solvers/internal/routing"

// improve relocates requests while that pays, then exchanges them between routes while that does.
func (s *search) improve() {
	s.Order = routing.AtRandom
	for again := true; again; {
		again = s.relocate()
	}
	for again := true; again; {
		again = s.exchange()
	}
	s.Keep()
}

func (s *search) relocate() (improved bool) {
	for _, a := range s.allServed() {
		if !s.Going(0) {
			return false
		}
		before := s.Score
		s.Remove(a.route, a.job)
		s.Place(a.job, before.Cost-s.Cost)
		improved = s.settle(before) || improved
	}
	return improved
}

func (s *search) exchange() (improved bool) {
	list := s.allServed()
	for i := range list {
		for j := range i {
			a, b := &list[i], &list[j]
			if a.route == b.route || a.job == b.job {
				continue
			}
			if !s.Going(0) {
				return false
			}
			before := s.Score
			s.Remove(a.route, a.job)
			s.Remove(b.route, b.job)
			if s.PlaceOn(a.job, b.route) && s.Cost < before.Cost {
				s.PlaceOn(b.job, a.route)
			}
			if s.settle(before) {
				a.route, b.route, improved = b.route, a.route, true
			}
		}
	}
	return improved
}

// settle commits a change that improves on the score, and undoes any other.
func (s *search) settle(before routing.Score) bool {
	if !s.Better(s.Score, before) {
		s.Undo()
		return false
	}
	s.Commit()
	return true
}
